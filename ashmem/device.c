// SPDX-License-Identifier: GPL-2.0
/* /dev/ashmem: Android's named shared memory. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/namei.h>
#include <linux/path.h>

#include "region.h"

/* devtmpfs makes the node with this mode, and udev keeps it, so no rule is needed. */
static struct miscdevice ashmem_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "ashmem",
	.fops = &ashmem_region_fops,
	.mode = 0666,
};

/* The kernel answers a name that is registered twice with a stack dump, so look first. */
static bool __init has_other_driver(void)
{
	struct path path;

	if (kern_path("/sys/class/misc/ashmem", 0, &path))
		return false;
	path_put(&path);
	return true;
}

static int __init ashmem_linux_init(void)
{
	if (has_other_driver()) {
		pr_err("another driver provides /dev/ashmem already\n");
		return -EBUSY;
	}
	return misc_register(&ashmem_device);
}

static void __exit ashmem_linux_exit(void)
{
	misc_deregister(&ashmem_device);
}

module_init(ashmem_linux_init);
module_exit(ashmem_linux_exit);

MODULE_DESCRIPTION("Android's anonymous shared memory");
MODULE_VERSION(ASHMEM_MODULE_VERSION);
MODULE_LICENSE("GPL");
