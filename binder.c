// SPDX-License-Identifier: GPL-2.0
/* Binder, Android's IPC driver: the module and its file operations. */
#include <linux/module.h>
#include <linux/poll.h>

#include "binder_internal.h"
#include "driver/base/account.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/base/trace.h"
#include "driver/call/exit.h"
#include "driver/call/ioctl.h"
#include "driver/fs/devices.h"
#include "driver/fs/mount.h"
#include "driver/proc/map.h"
#include "driver/proc/pages.h"
#include "driver/proc/proc.h"
#include "driver/proc/thread.h"
#include "driver/proc/wait.h"
#include "driver/report/capture.h"
#include "driver/report/netlink.h"
#include "driver/report/report.h"
#include "driver/state/files.h"

static bool lsm_hooks = BINDER_LSM_HOOKS;

static int refuse_param(const char *value, const struct kernel_param *param)
{
	return -EPERM;
}

static const struct kernel_param_ops read_only_bool = {
	.set = refuse_param,
	.get = param_get_bool,
};
module_param_cb(lsm_hooks, &read_only_bool, &lsm_hooks, 0444);
MODULE_PARM_DESC(lsm_hooks, "Whether security modules are asked about calls (read-only)");

static struct binder_thread *current_thread(struct binder_proc *proc,
					    enum binder_operation operation, u32 code)
{
	struct binder_thread *thread = binder_thread_current(proc);

	if (likely(thread))
		return thread;
	binder_exit_stale_threads(proc);
	thread = binder_thread_new(proc);
	if (IS_ERR(thread))
		binder_refuse(proc->context, operation, code, PTR_ERR(thread) == -ENOMEM ?
			      BINDER_NO_MEMORY : BINDER_TOO_MANY_THREADS);
	return thread;
}

static long binder_ioctl(struct file *file, unsigned int code, unsigned long arg)
{
	struct binder_thread *thread;
	int err;

	trace_binder_ioctl(code, arg);
	thread = current_thread(file->private_data, BINDER_OP_IOCTL, code);
	err = PTR_ERR_OR_ZERO(thread) ?:
	      binder_thread_ioctl(thread, file, code, (void __user *)arg);
	trace_binder_ioctl_done(err);
	return err;
}

static __poll_t binder_poll(struct file *file, struct poll_table_struct *table)
{
	struct binder_proc *proc = file->private_data;
	struct binder_thread *thread = current_thread(proc, BINDER_OP_POLL, 0);
	bool ready;

	if (IS_ERR(thread))
		return EPOLLERR;
	poll_wait(file, &proc->poll_wait, table);
	spin_lock(&proc->lock);
	proc->has_pollers = true;
	thread->looper |= BINDER_LOOPER_POLLS;
	ready = binder_is_ready(thread);
	spin_unlock(&proc->lock);
	return ready ? EPOLLIN : 0;
}

static int check_mapping(const struct file *file, bool writable)
{
	const struct binder_proc *proc = file->private_data;

	if (task_tgid(current) != proc->pid || current->mm != proc->payer.mm)
		return binder_refuse(proc->context, BINDER_OP_MMAP, 0, BINDER_NOT_OPENER);
	if (writable)
		return binder_refuse(proc->context, BINDER_OP_MMAP, 0, BINDER_MAP_WRITABLE);
	return 0;
}

static int binder_vma_mapped(unsigned long start, unsigned long end, pgoff_t pgoff,
			     const struct file *file, void **vm_private_data)
{
	struct binder_proc *proc = file->private_data;

	if (!binder_map_attach(proc, start, end - start, pgoff))
		return binder_refuse(proc->context, BINDER_OP_MMAP, 0, BINDER_MAPPED_TWICE);
	*vm_private_data = proc;
	return 0;
}

/*
 * MADV_DOFORK gets a child a copy of the VMA, which must show it nothing. fork() copies the
 * page table entries too, before or after this call, while the parent cannot fault.
 */
static void binder_vma_open(struct vm_area_struct *vma)
{
	struct binder_proc *proc = vma->vm_private_data;

	if (!proc || vma->vm_mm == proc->payer.mm)
		return;
	vma->vm_private_data = NULL;
	unmap_mapping_pages(&proc->map.mapping, proc->map.pgoff, proc->map.nr_pages, true);
}

/*
 * Losing or moving any part of the mapping ends it: buffer addresses would be wrong.
 * A VMA that ->mapped() has refused, or that a child has, is no part of it.
 */
static void binder_vma_close(struct vm_area_struct *vma)
{
	if (vma->vm_private_data)
		binder_exit_mapping(vma->vm_private_data);
}

/* Only a VMA that has this may fault without mmap_lock. ->fault() does the work: it may sleep. */
static vm_fault_t binder_vma_map_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last)
{
	return 0;
}

static const struct vm_operations_struct binder_vm_ops = {
#ifdef BINDER_HAVE_MMAP_PREPARE
	.mapped = binder_vma_mapped,
#endif
	.open = binder_vma_open,
	.close = binder_vma_close,
	.fault = binder_map_fault,
	.map_pages = binder_vma_map_pages,
};

#ifdef BINDER_HAVE_MMAP_PREPARE
static int binder_mmap_prepare(struct vm_area_desc *desc)
{
	int err = check_mapping(desc->file, vma_desc_test(desc, VMA_WRITE_BIT));

	if (err)
		return err;
	vma_desc_set_flags(desc, VMA_DONTCOPY_BIT, VMA_DONTEXPAND_BIT, VMA_MIXEDMAP_BIT);
	vma_desc_clear_flags(desc, VMA_MAYWRITE_BIT);
	desc->vm_ops = &binder_vm_ops;
	return 0;
}
#else
static int binder_mmap(struct file *file, struct vm_area_struct *vma)
{
	int err = check_mapping(file, vma->vm_flags & VM_WRITE) ?:
		  binder_vma_mapped(vma->vm_start, vma->vm_end, vma->vm_pgoff, file,
				    &vma->vm_private_data);

	if (err)
		return err;
	vm_flags_mod(vma, VM_DONTCOPY | VM_DONTEXPAND | VM_MIXEDMAP, VM_MAYWRITE);
	vma->vm_ops = &binder_vm_ops;
	return 0;
}
#endif

static int binder_open(struct inode *inode, struct file *file)
{
	struct binder_context *context;
	struct binder_proc *proc;

	if (binder_is_loading())
		return restart_syscall();
	if (!current->mm)
		return -EINVAL;
	context = binderfs_context(inode) ?: binder_devices_context(file);
	if (!context)
		return -ENXIO;
	proc = binder_proc_new(context, file->f_cred);
	if (!proc)
		return binder_refuse(context, BINDER_OP_OPEN, 0, BINDER_NO_MEMORY);
	/* With an address space to itself, a page can be unmapped by its offset alone. */
	proc->map.mapping.host = inode;
	proc->map.mapping.a_ops = inode->i_mapping->a_ops;
	file->f_mapping = &proc->map.mapping;
	file->private_data = proc;
	binder_files_update(proc->who.pid);
	return 0;
}

/* Closing any copy of the fd is how a process gets its threads out of the driver. */
static int binder_flush(struct file *file, fl_owner_t id)
{
	struct binder_proc *proc = file->private_data;
	struct binder_thread *thread;

	spin_lock(&proc->lock);
	binder_for_each_thread(thread, proc) {
		WRITE_ONCE(thread->must_return, true);
		binder_wake_thread(thread, false);
	}
	spin_unlock(&proc->lock);
	return 0;
}

static int binder_release(struct inode *inode, struct file *file)
{
	struct binder_proc *proc = file->private_data;

	file->f_mapping = inode->i_mapping;
	binder_exit_proc(proc);
	/* This takes a lock that all opens share, so the peers are told first. */
	binder_files_update(proc->who.pid);
	binder_proc_put(proc);
	return 0;
}

static const struct file_operations binder_fops = {
	.owner = THIS_MODULE,
	.open = binder_open,
#ifdef BINDER_HAVE_MMAP_PREPARE
	.mmap_prepare = binder_mmap_prepare,
#else
	.mmap = binder_mmap,
#endif
	.poll = binder_poll,
	.unlocked_ioctl = binder_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
	.flush = binder_flush,
	.release = binder_release,
};

static int __init register_binderfs(void)
{
	return binderfs_init(&binder_fops);
}

static int __init register_devices(void)
{
	return binder_devices_register(&binder_fops);
}

static const struct {
	int (*init)(void);
	void (*exit)(void);
} steps[] __refconst = {
	{ .init = binder_devices_parse, .exit = binder_devices_forget },
	{ .init = binder_memory_init, .exit = binder_memory_exit },
	{ .init = binder_account_init, .exit = binder_stats_exit },
	{ .init = binder_pages_init, .exit = binder_pages_exit },
	{ .init = binder_files_init, .exit = binder_files_exit },
	/* Before netlink, since this is where the Rust driver shows if it is at work. */
	{ .init = register_binderfs, .exit = binderfs_exit },
	{ .init = binder_netlink_init, .exit = binder_netlink_exit },
	{ .init = binder_capture_init, .exit = binder_capture_exit },
	{ .init = register_devices, .exit = binder_devices_unregister },
};

static void undo_steps(unsigned int done)
{
	while (done--)
		steps[done].exit();
}

/* Not binder_init(), the name by which initcall_blacklist= turns a built-in driver off. */
static int __init binder_linux_init(void)
{
	unsigned int i;
	int err;

	for (i = 0; i < ARRAY_SIZE(steps); i++) {
		err = steps[i].init();
		if (err) {
			undo_steps(i);
			return err;
		}
	}
	/* Pairs with binder_is_loading(), by way of the module's state. */
	smp_wmb();
	if (IS_ENABLED(CONFIG_SECURITY) && !BINDER_LSM_HOOKS)
		pr_notice("built without the LSM hooks: SELinux will not check binder calls\n");
	if (IS_ENABLED(CONFIG_SECURITY) && !BINDER_LABELS)
		pr_notice("this kernel's interface to security labels is unknown: callers get none\n");
	return 0;
}

static void __exit binder_linux_exit(void)
{
	undo_steps(ARRAY_SIZE(steps));
}

module_init(binder_linux_init);
module_exit(binder_linux_exit);

MODULE_DESCRIPTION("Android binder IPC driver");
MODULE_VERSION(BINDER_MODULE_VERSION);
MODULE_LICENSE("GPL");
MODULE_ALIAS_FS("binder");
