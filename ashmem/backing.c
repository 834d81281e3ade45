// SPDX-License-Identifier: GPL-2.0
/*
 * A region's memory, and its mappings.
 *
 * The memory is a shmem inode, so it is charged, swapped and freed as a memfd's is.
 * shmem knows nothing of the region's mask, and userspace can reach the file behind any
 * mapping. So shmem's own file stays in here, and mappings get a second file on the same
 * inode, the backing, whose private_data is the first. Each way past the mask is shut:
 *
 *   mprotect(), MADV_REMOVE, userfaultfd	the mapping lacks the VM_MAY* flag
 *   remap_file_pages()				the backing has no mmap operation
 *   /proc/PID/map_files			the inode denies write access, even to root
 *   /proc/PID/mem, ptrace()			FOLL_FORCE never writes to a shared mapping
 */
#include <linux/file.h>
#include <linux/mman.h>
#include <linux/module.h>
#include <linux/shmem_fs.h>

#include "backing.h"
#include "compat.h"

static struct file *shmem_of(const struct file *backing)
{
	return backing->private_data;
}

/* For MADV_REMOVE. vfs_fallocate() would take the superblock's freeze lock a second time. */
static long backing_fallocate(struct file *backing, int mode, loff_t offset, loff_t len)
{
	struct file *shmem = shmem_of(backing);

	return shmem->f_op->fallocate(shmem, mode, offset, len);
}

static int backing_release(struct inode *inode, struct file *backing)
{
	fput(shmem_of(backing));
	return 0;
}

static const struct file_operations backing_fops = {
	.owner = THIS_MODULE,
	.fallocate = backing_fallocate,
	.fsync = noop_fsync,
	.release = backing_release,
};

/**
 * ashmem_backing_new() - make memory that is all holes
 * @name: what /proc/PID/maps shows, after a slash
 * @size: in bytes; it can never change
 *
 * Return: the backing, for fput(), or an ERR_PTR().
 */
struct file *ashmem_backing_new(const char *name, loff_t size)
{
	struct file *shmem, *backing;
	struct inode *inode;

	shmem = shmem_file_setup(name, size, ASHMEM_NORESERVE);
	if (IS_ERR(shmem))
		return shmem;
	/* Before 6.0, only open() sets this. */
	shmem->f_mode |= FMODE_LSEEK;
	/*
	 * This cannot fail, since a pseudo file does not count as a writer. It is never
	 * undone, since an fd from /proc/PID/map_files can outlive the backing.
	 */
	deny_write_access(shmem);

	inode = file_inode(shmem);
	ihold(inode);
	backing = alloc_file_pseudo(inode, shmem->f_path.mnt, name, O_RDWR, &backing_fops);
	if (IS_ERR(backing)) {
		iput(inode);
		fput(shmem);
		return backing;
	}
	/* The last fput() drops the owner of the operations, which only open() takes. */
	__module_get(THIS_MODULE);
	backing->private_data = shmem;
	return backing;
}

/* A write faults once more, and then gets a copy of the page. */
static vm_fault_t zeros_fault(struct vm_fault *vmf)
{
	return vmf_insert_page(vmf->vma, vmf->address, ZERO_PAGE(vmf->address));
}

static const struct vm_operations_struct zeros_vm_ops = {
	.fault = zeros_fault,
};

/*
 * A private mapping is fresh memory with the region's name. Its file is an empty one:
 * some of mm goes by vm_file alone, and MADV_COLLAPSE could map the region's pages in.
 */
static int map_private(struct file *backing, struct vm_area_struct *vma)
{
	struct file *empty = ashmem_backing_new(backing->f_path.dentry->d_name.name, 0);

	if (IS_ERR(empty))
		return PTR_ERR(empty);
	vma_set_file(vma, empty);
	fput(empty);
	if (ASHMEM_STRICT_MMAP) {
		vm_flags_mod(vma, VM_MIXEDMAP, 0);
		vma->vm_ops = &zeros_vm_ops;
	} else {
		vma->vm_ops = NULL;
	}
	return 0;
}

static int map_shared(struct file *backing, struct vm_area_struct *vma)
{
	vma_set_file(vma, backing);
	return vfs_mmap(shmem_of(backing), vma);
}

/**
 * ashmem_backing_map() - set up a new mapping
 * @backing: the region's
 * @vma: from an mmap hook
 * @prot_mask: the PROT_* bits that mprotect() may ever give it
 *
 * Return: 0 or a negative errno.
 */
int ashmem_backing_map(struct file *backing, struct vm_area_struct *vma, unsigned long prot_mask)
{
	if (!(prot_mask & PROT_READ))
		vm_flags_mod(vma, 0, VM_MAYREAD);
	if (!(prot_mask & PROT_WRITE))
		vm_flags_mod(vma, ASHMEM_STRICT_MMAP ? VM_MIXEDMAP : 0, VM_MAYWRITE);
	if (!(prot_mask & PROT_EXEC))
		vm_flags_mod(vma, 0, VM_MAYEXEC);
	/* Not VM_SHARED, which MAP_SHARED does not give for a file that is open to read only. */
	if (vma->vm_flags & VM_MAYSHARE)
		return map_shared(backing, vma);
	return map_private(backing, vma);
}

ssize_t ashmem_backing_read(struct file *backing, struct iov_iter *to, loff_t *pos)
{
	return vfs_iter_read(shmem_of(backing), to, pos, 0);
}

/* Moves the position of @file. That of shmem's file means nothing. */
loff_t ashmem_backing_seek(struct file *backing, struct file *file, loff_t offset, int whence)
{
	if (whence != SEEK_DATA && whence != SEEK_HOLE)
		return generic_file_llseek_size(file, offset, whence, MAX_LFS_FILESIZE,
						i_size_read(file_inode(backing)));
	offset = vfs_llseek(shmem_of(backing), offset, whence);
	if (offset < 0)
		return offset;
	return vfs_setpos(file, offset, MAX_LFS_FILESIZE);
}
