// SPDX-License-Identifier: GPL-2.0
/*
 * Directories of binderfs.
 *
 * A directory is a list of names, each holding its inode, under the directory's
 * i_rwsem. The dcache is only a cache, which keeps us clear of the helpers for
 * pinning dentries: those change with nearly every release.
 */
#include "binder_internal.h"
#include "driver/base/memory.h"
#include "driver/fs/dir.h"

struct directory {
	struct list_head entries;	/* by position */
	loff_t last_position;
};

struct entry {
	struct list_head link;
	loff_t position;
	struct inode *inode;
	char *name;
};

static struct entry *find_dir_entry(const struct inode *dir, const char *name)
{
	const struct directory *directory = dir->i_private;
	struct entry *entry;

	list_for_each_entry(entry, &directory->entries, link) {
		if (!strcmp(entry->name, name))
			return entry;
	}
	return NULL;
}

bool binderfs_has(const struct inode *dir, const char *name)
{
	return find_dir_entry(dir, name);
}

/* Takes over the reference to @inode, which is NULL if there was no memory for it. */
int binderfs_link(struct inode *dir, const char *name, struct inode *inode)
{
	struct directory *directory = dir->i_private;
	struct entry *entry = inode ? kmalloc(sizeof(*entry), BINDER_GFP) : NULL;

	if (entry)
		entry->name = kstrdup(name, BINDER_GFP);
	if (!entry || !entry->name) {
		kfree(entry);
		iput(inode);
		return -ENOMEM;
	}
	entry->inode = inode;
	entry->position = ++directory->last_position;
	list_add_tail(&entry->link, &directory->entries);
	if (S_ISDIR(inode->i_mode))
		inc_nlink(dir);
	return 0;
}

static void remove_dir_entry(struct entry *entry)
{
	list_del(&entry->link);
	iput(entry->inode);
	kfree(entry->name);
	kfree(entry);
}

/* For the last iput() of a directory, which takes those of its entries along. */
void binderfs_evict_dir(struct inode *dir)
{
	struct directory *directory = dir->i_private;

	while (directory && !list_empty(&directory->entries))
		remove_dir_entry(list_first_entry(&directory->entries, struct entry, link));
	kfree(directory);
}

/* A miss is left out of the dcache, since BINDER_CTL_ADD can make it wrong. */
static struct dentry *binderfs_lookup(struct inode *dir, struct dentry *dentry, unsigned int flags)
{
	const struct entry *entry;

	if (dentry->d_name.len > NAME_MAX)
		return ERR_PTR(-ENAMETOOLONG);
	entry = find_dir_entry(dir, dentry->d_name.name);
	if (!entry)
		return NULL;
	ihold(entry->inode);
	return d_splice_alias(entry->inode, dentry);
}

static int binderfs_readdir(struct file *file, struct dir_context *ctx)
{
	const struct directory *directory = file_inode(file)->i_private;
	const struct entry *entry;

	if (!dir_emit_dots(file, ctx))
		return 0;
	list_for_each_entry(entry, &directory->entries, link) {
		if (entry->position < ctx->pos)
			continue;
		if (!dir_emit(ctx, entry->name, strlen(entry->name), entry->inode->i_ino,
			      S_DT(entry->inode->i_mode)))
			break;
		ctx->pos = entry->position + 1;
	}
	return 0;
}

static bool is_control(const struct dentry *dentry)
{
	return !strcmp(dentry->d_name.name, BINDERFS_CONTROL);
}

static int binderfs_unlink(struct inode *dir, struct dentry *dentry)
{
	if (is_control(dentry))
		return -EPERM;
	drop_nlink(d_inode(dentry));
	/* The VFS would keep a negative dentry, which binderfs_lookup() avoids. */
	d_drop(dentry);
	remove_dir_entry(find_dir_entry(dir, dentry->d_name.name));
	binder_inode_init_times(dir);
	return 0;
}

static int binderfs_rename(BINDER_IDMAP *idmap, struct inode *dir, struct dentry *old,
			   struct inode *new_dir, struct dentry *new, unsigned int flags)
{
	struct entry *entry, *target;
	char *name;

	if (is_control(old) || is_control(new) || new_dir != dir)
		return -EPERM;
	if (flags & ~(RENAME_NOREPLACE | RENAME_EXCHANGE))
		return -EINVAL;
	entry = find_dir_entry(dir, old->d_name.name);
	target = find_dir_entry(dir, new->d_name.name);
	if (flags & RENAME_EXCHANGE) {
		swap(entry->name, target->name);
		return 0;
	}
	if (target && S_ISDIR(target->inode->i_mode))
		return -ENOTEMPTY;

	name = kstrdup(new->d_name.name, BINDER_GFP);
	if (!name)
		return -ENOMEM;
	kfree(entry->name);
	entry->name = name;
	if (target) {
		drop_nlink(target->inode);
		remove_dir_entry(target);
	}
	binder_inode_init_times(dir);
	return 0;
}

const struct inode_operations binderfs_root_iops = {
	.lookup = binderfs_lookup,
	.unlink = binderfs_unlink,
	.rename = binderfs_rename,
};

static const struct inode_operations fixed_dir_iops = {
	.lookup = binderfs_lookup,
};

static const struct file_operations dir_fops = {
	.llseek = generic_file_llseek,
	.read = generic_read_dir,
	.iterate_shared = binderfs_readdir,
	.fsync = noop_fsync,
};

/* Everything belongs to the root of the user namespace that made the mount. */
struct inode *binderfs_new_inode(struct super_block *sb, umode_t mode)
{
	kuid_t uid = make_kuid(sb->s_user_ns, 0);
	kgid_t gid = make_kgid(sb->s_user_ns, 0);
	struct inode *inode = new_inode(sb);

	if (!inode)
		return NULL;
	inode->i_ino = get_next_ino();
	inode->i_mode = mode;
	inode->i_uid = uid_valid(uid) ? uid : GLOBAL_ROOT_UID;
	inode->i_gid = gid_valid(gid) ? gid : GLOBAL_ROOT_GID;
	binder_inode_init_times(inode);
	if (S_ISDIR(mode))
		set_nlink(inode, 2);
	return inode;
}

struct inode *binderfs_new_dir(struct super_block *sb)
{
	struct directory *directory = kmalloc(sizeof(*directory), BINDER_GFP);
	struct inode *inode = directory ? binderfs_new_inode(sb, S_IFDIR | 0755) : NULL;

	if (!inode) {
		kfree(directory);
		return NULL;
	}
	INIT_LIST_HEAD(&directory->entries);
	directory->last_position = 1;	/* that of ".." */
	inode->i_private = directory;
	inode->i_op = &fixed_dir_iops;
	inode->i_fop = &dir_fops;
	return inode;
}
