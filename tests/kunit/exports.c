// SPDX-License-Identifier: GPL-2.0
/* What the test module calls. This file is part of the driver, if the tests are configured. */
#include <kunit/visibility.h>
#include <linux/export.h>

#include "binder_alloc.h"
#include "driver/base/account.h"
#include "driver/call/fd.h"
#include "driver/call/payload.h"
#include "driver/call/transaction.h"
#include "driver/object/context.h"
#include "driver/object/handles.h"
#include "driver/object/node.h"
#include "driver/object/ref.h"
#include "driver/proc/map.h"
#include "driver/proc/pages.h"
#include "driver/proc/proc.h"
#include "driver/proc/thread.h"

#define FOR_TESTS EXPORT_SYMBOL_IF_KUNIT

FOR_TESTS(binder_account_add);
FOR_TESTS(binder_account_of_current);
FOR_TESTS(binder_account_put);
FOR_TESTS(binder_account_room);
FOR_TESTS(binder_alloc_find);
FOR_TESTS(binder_alloc_free);
FOR_TESTS(binder_alloc_holds_more);
FOR_TESTS(binder_alloc_init);
FOR_TESTS(binder_alloc_is_free);
FOR_TESTS(binder_alloc_reserve);
FOR_TESTS(binder_alloc_reserve_oneway);
FOR_TESTS(binder_context_set_manager);
FOR_TESTS(binder_fd_close_arrays);
FOR_TESTS(binder_fd_install);
FOR_TESTS(binder_fd_reserve);
FOR_TESTS(binder_fd_unreserve);
FOR_TESTS(binder_handles_add);
FOR_TESTS(binder_handles_alloc);
FOR_TESTS(binder_handles_free);
FOR_TESTS(binder_handles_move);
FOR_TESTS(binder_handles_next);
FOR_TESTS(binder_handles_remove);
FOR_TESTS(binder_map_copy_user);
FOR_TESTS(binder_map_wipe);
FOR_TESTS(binder_map_write);
FOR_TESTS(binder_node_ack);
FOR_TESTS(binder_node_export);
FOR_TESTS(binder_node_news);
FOR_TESTS(binder_node_told);
FOR_TESTS(binder_node_unpin);
FOR_TESTS(binder_pages_add);
FOR_TESTS(binder_pages_shrinker);
FOR_TESTS(binder_payload_copy);
FOR_TESTS(binder_proc_next);
FOR_TESTS(binder_proc_release);
FOR_TESTS(binder_ref_get);
FOR_TESTS(binder_ref_put);
FOR_TESTS(binder_thread_new);
FOR_TESTS(binder_txn_allocate);
FOR_TESTS(binder_txn_draft);
FOR_TESTS(binder_txn_release);
FOR_TESTS(binder_txn_reserve);
