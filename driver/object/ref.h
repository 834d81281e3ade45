/* SPDX-License-Identifier: GPL-2.0 */
/* A proc's handles to other procs' nodes. */
#ifndef BINDER_REF_H
#define BINDER_REF_H

#include "binder_internal.h"

enum binder_reason binder_ref_pin_node(struct binder_proc *holder, u32 handle, bool strong,
				       struct binder_node **node);
u32 binder_ref_id(struct binder_proc *holder, u32 handle);
enum binder_reason binder_ref_adopt(struct binder_proc *holder, struct binder_thread *thread,
				    struct binder_node *node, enum binder_pin pin, bool strong,
				    u32 *handle);
enum binder_reason binder_ref_get(struct binder_thread *thread, u32 handle, bool strong);
enum binder_reason binder_ref_put(struct binder_proc *holder, u32 handle, bool strong);
enum binder_reason binder_ref_watch(struct binder_thread *thread, enum binder_notice_kind kind,
				    const struct binder_handle_cookie *target, bool enable);
enum binder_reason binder_ref_node_info(struct binder_proc *holder,
					struct binder_node_info_for_ref *info);
void binder_ref_drop_all(struct binder_proc *holder);

#endif
