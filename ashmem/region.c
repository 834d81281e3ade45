// SPDX-License-Identifier: GPL-2.0
/*
 * A region: one open of /dev/ashmem.
 *
 * mmap() takes a region's lock inside mmap_lock. So nothing that holds it may touch user
 * memory, or take the backing's inode lock.
 */
#include <linux/capability.h>
#include <linux/compat.h>
#include <linux/file.h>
#include <linux/mman.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/personality.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "backing.h"
#include "pins.h"
#include "region.h"

/**
 * struct ashmem_region - the private_data of an open file
 * @lock: guards the rest
 * @backing: NULL until the first mmap(). After that it, @size and @name are fixed
 * @size: in bytes
 * @prot_mask: the PROT_* bits that a new mapping may have. Older mappings keep theirs
 * @pins: in use once there is a @backing
 * @name: empty for the default
 */
struct ashmem_region {
	struct mutex lock;	/* See the top of this file. */
	struct file *backing;
	size_t size;
	unsigned long prot_mask;
	struct ashmem_pins pins;
	char name[ASHMEM_NAME_LEN];
};

static const char *name_of(struct ashmem_region *region)
{
	lockdep_assert_held(&region->lock);
	return region->name[0] ? region->name : ASHMEM_NAME_DEF;
}

/* The result, unless NULL, lasts as long as the region. */
static struct file *backing_of(struct ashmem_region *region)
{
	struct file *backing;

	mutex_lock(&region->lock);
	backing = region->backing;
	mutex_unlock(&region->lock);
	return backing;
}

static int region_open(struct inode *inode, struct file *file)
{
	struct ashmem_region *region;

	region = kzalloc(sizeof(*region), GFP_KERNEL_ACCOUNT);
	if (!region)
		return -ENOMEM;
	mutex_init(&region->lock);
	region->prot_mask = PROT_READ | PROT_WRITE | PROT_EXEC;
	file->private_data = region;
	return 0;
}

static int region_release(struct inode *inode, struct file *file)
{
	struct ashmem_region *region = file->private_data;

	if (region->backing)
		fput(region->backing);
	ashmem_pins_free(&region->pins);
	kfree(region);
	return 0;
}

/* A size that wraps as it is rounded up has no pages, and so can never be mapped. */
static unsigned long pages_of(const struct ashmem_region *region)
{
	return PAGE_ALIGN(region->size) >> PAGE_SHIFT;
}

static int check_mapping(const struct ashmem_region *region, struct vm_area_struct *vma)
{
	unsigned long pages = pages_of(region);

	if (vma->vm_pgoff > pages || vma_pages(vma) > pages - vma->vm_pgoff)
		return -EINVAL;
	if (vma->vm_flags & VM_ACCESS_FLAGS & ~calc_vm_prot_bits(region->prot_mask, 0))
		return -EPERM;
	return 0;
}

static int make_backing(struct ashmem_region *region)
{
	char name[sizeof(ASHMEM_NAME_DEF) + ASHMEM_NAME_LEN] = ASHMEM_NAME_DEF;
	struct file *backing;

	lockdep_assert_held(&region->lock);
	if (region->name[0])
		snprintf(name, sizeof(name), ASHMEM_NAME_DEF "/%s", region->name);
	backing = ashmem_backing_new(name, region->size);
	if (IS_ERR(backing))
		return PTR_ERR(backing);
	region->backing = backing;
	region->pins.pages = pages_of(region);
	return 0;
}

static int region_mmap(struct file *file, struct vm_area_struct *vma)
{
	struct ashmem_region *region = file->private_data;
	int err;

	mutex_lock(&region->lock);
	err = check_mapping(region, vma);
	if (!err && !region->backing)
		err = make_backing(region);
	if (!err)
		err = ashmem_backing_map(region->backing, vma, region->prot_mask);
	mutex_unlock(&region->lock);
	return err;
}

static ssize_t region_read_iter(struct kiocb *iocb, struct iov_iter *to)
{
	struct file *backing = backing_of(iocb->ki_filp->private_data);

	return backing ? ashmem_backing_read(backing, to, &iocb->ki_pos) : -EBADF;
}

static loff_t region_llseek(struct file *file, loff_t offset, int whence)
{
	struct file *backing = backing_of(file->private_data);

	return backing ? ashmem_backing_seek(backing, file, offset, whence) : -EBADF;
}

static void region_show_fdinfo(struct seq_file *m, struct file *file)
{
	struct ashmem_region *region = file->private_data;

	mutex_lock(&region->lock);
	if (region->backing)
		seq_printf(m, "inode:\t%llu\n", (u64)file_inode(region->backing)->i_ino);
	seq_puts(m, "name:\t");
	/* As in /proc/PID/maps, so that a name cannot forge a line. */
	seq_escape(m, name_of(region), "\n");
	seq_printf(m, "\nsize:\t%zu\n", region->size);
	mutex_unlock(&region->lock);
}

static int set_name(struct ashmem_region *region, const char __user *from)
{
	char name[ASHMEM_NAME_LEN] = "";
	int err = 0;

	if (strncpy_from_user(name, from, sizeof(name) - 1) < 0)
		return -EFAULT;
	mutex_lock(&region->lock);
	if (region->backing)
		err = -EINVAL;
	else
		strscpy(region->name, name, sizeof(region->name));
	mutex_unlock(&region->lock);
	return err;
}

static int get_name(struct ashmem_region *region, char __user *to)
{
	char name[ASHMEM_NAME_LEN];

	mutex_lock(&region->lock);
	strscpy(name, name_of(region), sizeof(name));
	mutex_unlock(&region->lock);
	return copy_to_user(to, name, strlen(name) + 1) ? -EFAULT : 0;
}

static int set_size(struct ashmem_region *region, size_t size)
{
	int err = 0;

	mutex_lock(&region->lock);
	if (region->backing)
		err = -EINVAL;
	else
		region->size = size;
	mutex_unlock(&region->lock);
	return err;
}

/* ioctl() returns an int, in which a larger size would pass for a smaller one or an errno. */
static int get_size(struct ashmem_region *region)
{
	size_t size;

	mutex_lock(&region->lock);
	size = region->size;
	mutex_unlock(&region->lock);
	return size > INT_MAX ? -EOVERFLOW : size;
}

static int set_prot_mask(struct ashmem_region *region, unsigned long mask)
{
	unsigned long implied = 0;
	int err = 0;

	/* mmap() adds PROT_EXEC for such a caller, who could otherwise map nothing. */
	if ((mask & PROT_READ) && (current->personality & READ_IMPLIES_EXEC))
		implied = PROT_EXEC;
	mutex_lock(&region->lock);
	if (mask & ~region->prot_mask)
		err = -EINVAL;
	else
		region->prot_mask &= mask | implied;
	mutex_unlock(&region->lock);
	return err;
}

static int get_prot_mask(struct ashmem_region *region)
{
	int mask;

	mutex_lock(&region->lock);
	mask = region->prot_mask;
	mutex_unlock(&region->lock);
	return mask;
}

static int pin_ioctl(struct ashmem_region *region, unsigned int cmd,
		     const struct ashmem_pin __user *from)
{
	struct ashmem_pin range;
	int ret;

	if (copy_from_user(&range, from, sizeof(range)))
		return -EFAULT;
	mutex_lock(&region->lock);
	if (!region->backing)
		ret = -EINVAL;
	else if (cmd == ASHMEM_PIN)
		ret = ashmem_pins_pin(&region->pins, &range);
	else if (cmd == ASHMEM_UNPIN)
		ret = ashmem_pins_unpin(&region->pins, &range);
	else
		ret = ashmem_pins_status(&region->pins, &range);
	mutex_unlock(&region->lock);
	return ret;
}

static int get_file_id(struct ashmem_region *region, unsigned long __user *to)
{
	struct file *backing = backing_of(region);

	return backing ? put_user(file_inode(backing)->i_ino, to) : -EINVAL;
}

static long region_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct ashmem_region *region = file->private_data;
	void __user *argp = (void __user *)arg;

	switch (cmd) {
	case ASHMEM_SET_NAME:
		return set_name(region, argp);
	case ASHMEM_GET_NAME:
		return get_name(region, argp);
	case ASHMEM_SET_SIZE:
		return set_size(region, arg);
	case ASHMEM_GET_SIZE:
		return get_size(region);
	case ASHMEM_SET_PROT_MASK:
		return set_prot_mask(region, arg);
	case ASHMEM_GET_PROT_MASK:
		return get_prot_mask(region);
	case ASHMEM_PIN:
	case ASHMEM_UNPIN:
	case ASHMEM_GET_PIN_STATUS:
		return pin_ioctl(region, cmd, argp);
	case ASHMEM_PURGE_ALL_CACHES:
		return capable(CAP_SYS_ADMIN) ? 0 : -EPERM;
	case ASHMEM_GET_FILE_ID:
		return get_file_id(region, argp);
	default:
		return -ENOTTY;
	}
}

#ifdef CONFIG_COMPAT
#define COMPAT_ASHMEM_SET_SIZE		_IOW(ASHMEM_IOCTL_TYPE, 3, compat_size_t)
#define COMPAT_ASHMEM_SET_PROT_MASK	_IOW(ASHMEM_IOCTL_TYPE, 5, compat_ulong_t)
#define COMPAT_ASHMEM_GET_FILE_ID	_IOR(ASHMEM_IOCTL_TYPE, 11, compat_ulong_t)

static int compat_get_file_id(struct ashmem_region *region, compat_ulong_t __user *to)
{
	struct file *backing = backing_of(region);

	return backing ? put_user(file_inode(backing)->i_ino, to) : -EINVAL;
}

static long region_compat_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct ashmem_region *region = file->private_data;

	switch (cmd) {
	case COMPAT_ASHMEM_SET_SIZE:
		return set_size(region, arg);
	case COMPAT_ASHMEM_SET_PROT_MASK:
		return set_prot_mask(region, arg);
	case COMPAT_ASHMEM_GET_FILE_ID:
		return compat_get_file_id(region, compat_ptr(arg));
	default:
		return compat_ptr_ioctl(file, cmd, arg);
	}
}
#endif

const struct file_operations ashmem_region_fops = {
	.owner = THIS_MODULE,
	.open = region_open,
	.release = region_release,
	.mmap = region_mmap,
	.read_iter = region_read_iter,
	.llseek = region_llseek,
	.show_fdinfo = region_show_fdinfo,
	.unlocked_ioctl = region_ioctl,
#ifdef CONFIG_COMPAT
	.compat_ioctl = region_compat_ioctl,
#endif
};
