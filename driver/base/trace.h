/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints. Trace viewers know their names and fields from mainline's driver. */
#undef TRACE_SYSTEM
/* A built-in driver keeps its events even if it was never started. */
#if defined(CONFIG_ANDROID_BINDER_IPC) || defined(CONFIG_ANDROID_BINDER_IPC_RUST)
#define TRACE_SYSTEM binder_linux
#else
#define TRACE_SYSTEM binder
#endif

#if !defined(BINDER_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define BINDER_TRACE_H

#include <linux/tracepoint.h>

#include "binder_internal.h"

TRACE_EVENT(binder_ioctl,
	    TP_PROTO(unsigned int cmd, unsigned long arg),
	    TP_ARGS(cmd, arg),
	    TP_STRUCT__entry(__field(unsigned int, cmd)
			     __field(unsigned long, arg)),
	    TP_fast_assign(__entry->cmd = cmd;
			   __entry->arg = arg;),
	    TP_printk("cmd=0x%x arg=0x%lx", __entry->cmd, __entry->arg));

DECLARE_EVENT_CLASS(binder_done,
		    TP_PROTO(int ret),
		    TP_ARGS(ret),
		    TP_STRUCT__entry(__field(int, ret)),
		    TP_fast_assign(__entry->ret = ret;),
		    TP_printk("ret=%d", __entry->ret));

DEFINE_EVENT(binder_done, binder_ioctl_done, TP_PROTO(int ret), TP_ARGS(ret));
DEFINE_EVENT(binder_done, binder_write_done, TP_PROTO(int ret), TP_ARGS(ret));
DEFINE_EVENT(binder_done, binder_read_done, TP_PROTO(int ret), TP_ARGS(ret));

TRACE_EVENT(binder_command,
	    TP_PROTO(u32 cmd),
	    TP_ARGS(cmd),
	    TP_STRUCT__entry(__field(u32, cmd)),
	    TP_fast_assign(__entry->cmd = cmd;),
	    TP_printk("cmd=0x%x %s", __entry->cmd, binder_command_name(_IOC_NR(__entry->cmd))));

TRACE_EVENT(binder_return,
	    TP_PROTO(u32 cmd),
	    TP_ARGS(cmd),
	    TP_STRUCT__entry(__field(u32, cmd)),
	    TP_fast_assign(__entry->cmd = cmd;),
	    TP_printk("cmd=0x%x %s", __entry->cmd, binder_return_name(_IOC_NR(__entry->cmd))));

TRACE_EVENT(binder_wait_for_work,
	    TP_PROTO(bool proc_work, bool transaction_stack, bool thread_todo),
	    TP_ARGS(proc_work, transaction_stack, thread_todo),
	    TP_STRUCT__entry(__field(bool, proc_work)
			     __field(bool, transaction_stack)
			     __field(bool, thread_todo)),
	    TP_fast_assign(__entry->proc_work = proc_work;
			   __entry->transaction_stack = transaction_stack;
			   __entry->thread_todo = thread_todo;),
	    TP_printk("proc_work=%d transaction_stack=%d thread_todo=%d",
		      __entry->proc_work, __entry->transaction_stack, __entry->thread_todo));

TRACE_EVENT(binder_transaction,
	    TP_PROTO(const struct binder_txn *txn),
	    TP_ARGS(txn),
	    TP_STRUCT__entry(__field(int, debug_id)
			     __field(int, target_node)
			     __field(int, to_proc)
			     __field(int, to_thread)
			     __field(int, reply)
			     __field(unsigned int, code)
			     __field(unsigned int, flags)),
	    TP_fast_assign(__entry->debug_id = txn->summary.id;
			   __entry->target_node = txn->summary.node;
			   __entry->to_proc = pid_nr(txn->to->pid);
			   __entry->to_thread = txn->to_thread ? txn->to_thread->tid : 0;
			   __entry->reply = txn->summary.kind == BINDER_REPLY;
			   __entry->code = txn->code;
			   __entry->flags = txn->flags;),
	    TP_printk("transaction=%d dest_node=%d dest_proc=%d dest_thread=%d reply=%d flags=0x%x code=0x%x",
		      __entry->debug_id, __entry->target_node, __entry->to_proc,
		      __entry->to_thread, __entry->reply, __entry->flags, __entry->code));

TRACE_EVENT(binder_transaction_received,
	    TP_PROTO(u32 id),
	    TP_ARGS(id),
	    TP_STRUCT__entry(__field(int, debug_id)),
	    TP_fast_assign(__entry->debug_id = id;),
	    TP_printk("transaction=%d", __entry->debug_id));

DECLARE_EVENT_CLASS(binder_buffer,
		    TP_PROTO(const struct binder_txn *txn),
		    TP_ARGS(txn),
		    TP_STRUCT__entry(__field(int, debug_id)
				     __field(size_t, data_size)
				     __field(size_t, offsets_size)
				     __field(size_t, extra_buffers_size)),
		    TP_fast_assign(__entry->debug_id = txn->summary.id;
				   __entry->data_size = txn->summary.data_size;
				   __entry->offsets_size = txn->summary.offsets_size;
				   __entry->extra_buffers_size = binder_txn_extra_size(txn);),
		    TP_printk("transaction=%d data_size=%zd offsets_size=%zd extra_buffers_size=%zd",
			      __entry->debug_id, __entry->data_size, __entry->offsets_size,
			      __entry->extra_buffers_size));

DEFINE_EVENT(binder_buffer, binder_transaction_alloc_buf,
	     TP_PROTO(const struct binder_txn *txn),
	     TP_ARGS(txn));

DEFINE_EVENT(binder_buffer, binder_transaction_buffer_release,
	     TP_PROTO(const struct binder_txn *txn),
	     TP_ARGS(txn));

TRACE_EVENT(binder_transaction_node_to_ref,
	    TP_PROTO(u32 id, const struct binder_passage *object),
	    TP_ARGS(id, object),
	    TP_STRUCT__entry(__field(int, debug_id)
			     __field(int, node_debug_id)
			     __field(binder_uintptr_t, node_ptr)
			     __field(int, ref_debug_id)
			     __field(u32, ref_desc)),
	    TP_fast_assign(__entry->debug_id = id;
			   __entry->node_debug_id = object->node;
			   __entry->node_ptr = object->ptr;
			   __entry->ref_debug_id = object->to.id;
			   __entry->ref_desc = object->to.handle;),
	    TP_printk("transaction=%d node=%d src_ptr=0x%016llx ==> dest_ref=%d dest_desc=%d",
		      __entry->debug_id, __entry->node_debug_id, (u64)__entry->node_ptr,
		      __entry->ref_debug_id, __entry->ref_desc));

TRACE_EVENT(binder_transaction_ref_to_node,
	    TP_PROTO(u32 id, const struct binder_passage *object),
	    TP_ARGS(id, object),
	    TP_STRUCT__entry(__field(int, debug_id)
			     __field(int, ref_debug_id)
			     __field(u32, ref_desc)
			     __field(int, node_debug_id)
			     __field(binder_uintptr_t, node_ptr)),
	    TP_fast_assign(__entry->debug_id = id;
			   __entry->ref_debug_id = object->from.id;
			   __entry->ref_desc = object->from.handle;
			   __entry->node_debug_id = object->node;
			   __entry->node_ptr = object->ptr;),
	    TP_printk("transaction=%d node=%d src_ref=%d src_desc=%d ==> dest_ptr=0x%016llx",
		      __entry->debug_id, __entry->node_debug_id, __entry->ref_debug_id,
		      __entry->ref_desc, (u64)__entry->node_ptr));

TRACE_EVENT(binder_transaction_ref_to_ref,
	    TP_PROTO(u32 id, const struct binder_passage *object),
	    TP_ARGS(id, object),
	    TP_STRUCT__entry(__field(int, debug_id)
			     __field(int, node_debug_id)
			     __field(int, src_ref_debug_id)
			     __field(u32, src_ref_desc)
			     __field(int, dest_ref_debug_id)
			     __field(u32, dest_ref_desc)),
	    TP_fast_assign(__entry->debug_id = id;
			   __entry->node_debug_id = object->node;
			   __entry->src_ref_debug_id = object->from.id;
			   __entry->src_ref_desc = object->from.handle;
			   __entry->dest_ref_debug_id = object->to.id;
			   __entry->dest_ref_desc = object->to.handle;),
	    TP_printk("transaction=%d node=%d src_ref=%d src_desc=%d ==> dest_ref=%d dest_desc=%d",
		      __entry->debug_id, __entry->node_debug_id, __entry->src_ref_debug_id,
		      __entry->src_ref_desc, __entry->dest_ref_debug_id, __entry->dest_ref_desc));

DECLARE_EVENT_CLASS(binder_fd,
		    TP_PROTO(u32 id, int fd, u32 offset),
		    TP_ARGS(id, fd, offset),
		    TP_STRUCT__entry(__field(int, debug_id)
				     __field(int, fd)
				     __field(size_t, offset)),
		    TP_fast_assign(__entry->debug_id = id;
				   __entry->fd = fd;
				   __entry->offset = offset;),
		    TP_printk("transaction=%d src_fd=%d offset=%zu", __entry->debug_id,
			      __entry->fd, __entry->offset));

DEFINE_EVENT(binder_fd, binder_transaction_fd_send,
	     TP_PROTO(u32 id, int fd, u32 offset),
	     TP_ARGS(id, fd, offset));

DEFINE_EVENT_PRINT(binder_fd, binder_transaction_fd_recv,
		   TP_PROTO(u32 id, int fd, u32 offset),
		   TP_ARGS(id, fd, offset),
		   TP_printk("transaction=%d dest_fd=%d offset=%zu", __entry->debug_id,
			     __entry->fd, __entry->offset));

TRACE_EVENT(binder_set_priority,
	    TP_PROTO(int proc, int thread, int old_prio, int new_prio, int desired_prio),
	    TP_ARGS(proc, thread, old_prio, new_prio, desired_prio),
	    TP_STRUCT__entry(__field(int, proc)
			     __field(int, thread)
			     __field(unsigned int, old_prio)
			     __field(unsigned int, new_prio)
			     __field(unsigned int, desired_prio)),
	    TP_fast_assign(__entry->proc = proc;
			   __entry->thread = thread;
			   __entry->old_prio = old_prio;
			   __entry->new_prio = new_prio;
			   __entry->desired_prio = desired_prio;),
	    TP_printk("proc=%d thread=%d old=%d => new=%d desired=%d", __entry->proc,
		      __entry->thread, __entry->old_prio, __entry->new_prio,
		      __entry->desired_prio));

TRACE_EVENT(binder_transaction_failed,
	    TP_PROTO(u32 id, pid_t from, pid_t thread, pid_t to, u32 code, u32 ret, u64 size,
		     enum binder_reason why),
	    TP_ARGS(id, from, thread, to, code, ret, size, why),
	    TP_STRUCT__entry(__field(int, debug_id)
			     __field(int, from_proc)
			     __field(int, from_thread)
			     __field(int, to_proc)
			     __field(unsigned int, code)
			     __field(u32, ret)
			     __field(u64, size)
			     __array(char, reason, BINDER_REASON_NAME_SIZE)),
	    TP_fast_assign(__entry->debug_id = id;
			   __entry->from_proc = from;
			   __entry->from_thread = thread;
			   __entry->to_proc = to;
			   __entry->code = code;
			   __entry->ret = ret;
			   __entry->size = size;
			   strscpy_pad(__entry->reason, binder_reasons[why].name,
				       BINDER_REASON_NAME_SIZE);),
	    TP_printk("transaction=%d from_proc=%d from_thread=%d to_proc=%d code=0x%x size=%llu ret=0x%x reason=%s",
		      __entry->debug_id, __entry->from_proc, __entry->from_thread, __entry->to_proc,
		      __entry->code, __entry->size, __entry->ret, __entry->reason));

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
