// SPDX-License-Identifier: GPL-2.0
/* The "binder" filesystem: each mount has its own devices, and a control to add more. */
#include <linux/fs_context.h>
#include <linux/fs_parser.h>
#include <linux/fsnotify.h>
#include <linux/idr.h>
#include <linux/magic.h>
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/uaccess.h>

#include "binder_internal.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/fs/devices.h"
#include "driver/fs/dir.h"
#include "driver/fs/logs.h"
#include "driver/fs/mount.h"
#include "driver/object/context.h"
#include "driver/report/report.h"
#include "uapi/binderfs.h"

struct mount_info {
	u32 max_devices;	/* READ_ONCE() */
	bool has_logs;
	bool has_static;	/* the static devices, in place of new ones */
	atomic_t nr_devices;	/* one that is unlinked counts until it is closed */
};

static bool userns_mounts = true;
module_param(userns_mounts, bool, 0644);
MODULE_PARM_DESC(userns_mounts, "Allow binderfs to be mounted in a user namespace (default: Y)");

static const struct file_operations *device_fops;
static DEFINE_IDA(minors);

/* The context of a device of ours. NULL if @inode is on another filesystem. */
struct binder_context *binderfs_context(const struct inode *inode)
{
	return inode->i_sb->s_magic == BINDERFS_SUPER_MAGIC ? inode->i_private : NULL;
}

/* Unprivileged mounts can use up only half of the minors. */
static struct inode *new_chrdev_inode(struct super_block *sb, const struct file_operations *fops)
{
	u32 end = sb->s_user_ns == &init_user_ns ? BINDER_NR_MINORS : BINDER_NR_MINORS / 2;
	int minor = ida_alloc_range(&minors, binder_devices_count(), end - 1, BINDER_GFP);
	struct inode *inode;

	if (minor < 0)
		return ERR_PTR(minor);
	inode = binderfs_new_inode(sb, S_IFCHR | 0600);
	if (!inode) {
		ida_free(&minors, minor);
		return ERR_PTR(-ENOMEM);
	}
	inode->i_rdev = binder_devices_number(minor);
	inode->i_fop = fops;
	return inode;
}

static void binderfs_evict_inode(struct inode *inode)
{
	struct mount_info *info = inode->i_sb->s_fs_info;

	clear_inode(inode);
	if (S_ISDIR(inode->i_mode))
		binderfs_evict_dir(inode);
	if (!S_ISCHR(inode->i_mode) || iminor(inode) < binder_devices_count())
		return;
	ida_free(&minors, MINOR(inode->i_rdev));
	if (inode->i_private) {
		binder_context_remove(inode->i_private);
		atomic_dec(&info->nr_devices);
	}
}

/* Returns the inode of a device that is not yet in @root, which is locked or still private. */
static struct inode *new_device(struct inode *root, const char *name)
{
	struct mount_info *info = root->i_sb->s_fs_info;
	u32 most = min_t(u32, READ_ONCE(info->max_devices), BINDER_MAX_DEVICES);
	struct inode *inode;

	if (atomic_read(&info->nr_devices) >= most)
		return ERR_PTR(-ENOSPC);
	if (!*name || strchr(name, '/') || !strcmp(name, ".") || !strcmp(name, ".."))
		return ERR_PTR(-EACCES);
	if (binderfs_has(root, name))
		return ERR_PTR(-EEXIST);

	inode = new_chrdev_inode(root->i_sb, device_fops);
	if (IS_ERR(inode))
		return inode;
	inode->i_private = binder_context_add(name, root->i_sb, inode->i_rdev);
	if (!inode->i_private) {
		iput(inode);
		return ERR_PTR(-ENOMEM);
	}
	atomic_inc(&info->nr_devices);
	return inode;
}

/* Tells inotify of a new device. Without memory for a dentry, only that event is lost. */
static void notify_created(struct dentry *root, const char *name, struct inode *inode)
{
	struct dentry *dentry = d_alloc_name(root, name);

	if (!dentry)
		return;
	ihold(inode);
	d_add(dentry, inode);
	fsnotify_create(d_inode(root), dentry);
	dput(dentry);
}

/* For an error from making the mount's files, or one more. */
static enum binder_reason reason_for(int err)
{
	switch (err) {
	case -EACCES:
		return BINDER_BAD_NAME;
	case -EEXIST:
		return BINDER_NAME_TAKEN;
	case -ENOSPC:
		return BINDER_TOO_MANY_DEVICES;
	default:
		return BINDER_NO_MEMORY;
	}
}

static int refuse_device(u32 code, enum binder_reason why)
{
	return binder_refuse(NULL, BINDER_OP_NEW_DEVICE, code, why);
}

/* A caller of fsopen() has a log of its own, which mount(8) shows. */
static int refuse_mount(struct fs_context *fc, enum binder_reason why)
{
	if (fc->log.log)
		errorfc(fc, "%s: %s", binder_reasons[why].name, binder_reasons[why].text);
	return binder_refuse(NULL, BINDER_OP_MOUNT, 0, why);
}

/*
 * A page fault must not happen under the directory's lock, so @reply is written
 * afterwards. The put_user() fails a read-only @reply before a device is made.
 */
static long binderfs_control_ioctl(struct file *file, unsigned int code, unsigned long arg)
{
	struct binderfs_device __user *reply = (struct binderfs_device __user *)arg;
	struct dentry *root = file_inode(file)->i_sb->s_root;
	struct binderfs_device device;
	struct inode *inode;
	int err;

	if (code != BINDER_CTL_ADD)
		return refuse_device(code, BINDER_BAD_IOCTL);
	if (copy_from_user(&device, reply, sizeof(device)) || put_user(device.minor, &reply->minor))
		return refuse_device(code, BINDER_BAD_ADDRESS);
	device.name[BINDERFS_MAX_NAME] = '\0';

	inode_lock(d_inode(root));
	inode = new_device(d_inode(root), device.name);
	err = PTR_ERR_OR_ZERO(inode) ?: binderfs_link(d_inode(root), device.name, inode);
	if (!err) {
		device.major = imajor(inode);
		device.minor = iminor(inode);
		notify_created(root, device.name, inode);
	}
	inode_unlock(d_inode(root));
	if (err)
		return refuse_device(code, reason_for(err));
	if (copy_to_user(reply, &device, sizeof(device)))
		return refuse_device(code, BINDER_BAD_ADDRESS);
	return 0;
}

static const struct file_operations control_fops = {
	.owner = THIS_MODULE,
	.open = nonseekable_open,
	.unlocked_ioctl = binderfs_control_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static int binderfs_show_options(struct seq_file *m, struct dentry *root)
{
	const struct mount_info *info = root->d_sb->s_fs_info;

	seq_printf(m, ",max=%u%s%s", READ_ONCE(info->max_devices),
		   info->has_logs ? ",stats=global" : "", info->has_static ? ",static" : "");
	return 0;
}

static const struct super_operations super_ops = {
	.evict_inode = binderfs_evict_inode,
	.show_options = binderfs_show_options,
	.statfs = simple_statfs,
};

static int link_chrdev(struct inode *root, const char *name, struct inode *inode)
{
	return PTR_ERR_OR_ZERO(inode) ?: binderfs_link(root, name, inode);
}

/* The node is an ordinary one, opened by its number, so a copy of it works too. */
static int link_static_device(struct inode *root, unsigned int index)
{
	struct inode *inode = binderfs_new_inode(root->i_sb, S_IFCHR | 0600);
	const char *twin = binder_devices_twin(index);
	int err;

	if (inode)
		init_special_inode(inode, inode->i_mode, binder_devices_number(index));
	err = binderfs_link(root, binder_devices_name(index), inode);
	if (err || !twin)
		return err;
	ihold(inode);
	inc_nlink(inode);
	return binderfs_link(root, twin, inode);
}

static int link_static_devices(struct inode *root)
{
	unsigned int i;
	int err = 0;

	for (i = 0; !err && binder_devices_name(i); i++)
		err = link_static_device(root, i);
	return err;
}

static int link_new_devices(struct inode *root)
{
	const struct mount_info *info = root->i_sb->s_fs_info;
	const char *name;
	unsigned int i;
	int err = 0;

	for (i = 0; !err && (name = binder_devices_name(i)); i++)
		err = link_chrdev(root, name, new_device(root, name));
	/* Nobody asked for the twins, so they take none of the room that a max= gives. */
	if (info->max_devices < BINDER_MAX_DEVICES)
		return err;

	for (i = 0; !err && binder_devices_name(i); i++) {
		name = binder_devices_twin(i);
		if (name)
			err = link_chrdev(root, name, new_device(root, name));
	}
	return err;
}

static int binderfs_fill_super(struct super_block *sb, struct fs_context *fc)
{
	const struct mount_info *info = sb->s_fs_info;
	struct inode *root;
	int err;

	sb->s_blocksize = PAGE_SIZE;
	sb->s_blocksize_bits = PAGE_SHIFT;
	sb->s_magic = BINDERFS_SUPER_MAGIC;
	sb->s_op = &super_ops;
	sb->s_time_gran = 1;
	/* Its devices work in a user namespace too: nobody can make any but ours here. */
	sb->s_iflags = (sb->s_iflags & ~SB_I_NODEV) | SB_I_NOEXEC;

	root = binderfs_new_dir(sb);
	if (root)
		root->i_op = &binderfs_root_iops;
	sb->s_root = d_make_root(root);
	if (!sb->s_root)
		return -ENOMEM;

	err = link_chrdev(root, BINDERFS_CONTROL, new_chrdev_inode(sb, &control_fops));
	if (!err)
		err = info->has_static ? link_static_devices(root) : link_new_devices(root);
	if (!err)
		err = binderfs_add_features(root);
	if (!err && info->has_logs)
		err = binderfs_add_logs(root);
	return err;
}

enum option { OPTION_MAX, OPTION_STATS, OPTION_STATIC };

static const struct constant_table stats_modes[] = {
	{ "global", true },
	{}
};

static const struct fs_parameter_spec options[] = {
	fsparam_u32("max", OPTION_MAX),
	fsparam_enum("stats", OPTION_STATS, stats_modes),
	fsparam_flag("static", OPTION_STATIC),
	{}
};

static int binderfs_parse_param(struct fs_context *fc, struct fs_parameter *param)
{
	struct mount_info *info = fc->s_fs_info;
	struct fs_parse_result result;
	int option = fs_parse(fc, options, param, &result);

	switch (option) {
	case OPTION_MAX:
		if (result.uint_32 > BINDER_NR_MINORS)
			return refuse_mount(fc, BINDER_BAD_OPTION);
		info->max_devices = result.uint_32;
		return 0;
	case OPTION_STATS:
		info->has_logs = true;
		return 0;
	case OPTION_STATIC:
		/* The root of a user namespace would own nodes of the host's devices. */
		if (fc->user_ns != &init_user_ns || !binder_devices_count())
			return refuse_mount(fc, BINDER_BAD_OPTION);
		info->has_static = true;
		return 0;
	default:
		/* The VFS takes the source, and names any other option that we do not. */
		if (strcmp(param->key, "source"))
			refuse_mount(fc, BINDER_BAD_OPTION);
		return option;
	}
}

static int binderfs_get_tree(struct fs_context *fc)
{
	int err;

	if (fc->user_ns != &init_user_ns && !READ_ONCE(userns_mounts))
		return refuse_mount(fc, BINDER_USERNS_MOUNT);
	err = get_tree_nodev(fc, binderfs_fill_super);
	if (err == -ENOMEM || err == -ENOSPC)
		return refuse_mount(fc, reason_for(err));
	return err;
}

static int binderfs_reconfigure(struct fs_context *fc)
{
	struct mount_info *info = fc->root->d_sb->s_fs_info;
	const struct mount_info *new = fc->s_fs_info;

	if (new->has_logs != info->has_logs || (new->has_static && !info->has_static))
		return refuse_mount(fc, BINDER_BAD_OPTION);
	WRITE_ONCE(info->max_devices, new->max_devices);
	return 0;
}

/* A superblock takes the info over, and leaves NULL here. */
static void binderfs_free_fs_context(struct fs_context *fc)
{
	kfree(fc->s_fs_info);
}

static const struct fs_context_operations fs_context_ops = {
	.free = binderfs_free_fs_context,
	.parse_param = binderfs_parse_param,
	.get_tree = binderfs_get_tree,
	.reconfigure = binderfs_reconfigure,
};

static int binderfs_init_fs_context(struct fs_context *fc)
{
	struct mount_info *info;

	if (binder_is_loading())
		return restart_syscall();
	info = kzalloc(sizeof(*info), BINDER_GFP);
	if (!info)
		return refuse_mount(fc, BINDER_NO_MEMORY);
	info->max_devices = BINDER_NR_MINORS;
	fc->s_fs_info = info;
	fc->ops = &fs_context_ops;
	return 0;
}

static void binderfs_kill_sb(struct super_block *sb)
{
	struct mount_info *info = sb->s_fs_info;

	kill_anon_super(sb);
	kfree(info);
}

static struct file_system_type binderfs_type = {
	.owner = THIS_MODULE,
	.name = "binder",
	.init_fs_context = binderfs_init_fs_context,
	.parameters = options,
	.kill_sb = binderfs_kill_sb,
	.fs_flags = FS_USERNS_MOUNT,
};

int __init binderfs_init(const struct file_operations *fops)
{
	int err;

	device_fops = fops;
	err = register_filesystem(&binderfs_type);
	if (err == -EBUSY)
		pr_err("not loading: another driver already provides the binder filesystem\n");
	return err;
}

void binderfs_exit(void)
{
	unregister_filesystem(&binderfs_type);
}
