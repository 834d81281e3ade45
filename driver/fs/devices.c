// SPDX-License-Identifier: GPL-2.0
/*
 * The devices= parameter, and the static devices in /dev that it names.
 *
 * Those are misc devices. So that one rule of a device cgroup can cover all that binderfs
 * holds, each has a second number, its alias: the first minors of binder's own major.
 */
#include <linux/ctype.h>
#include <linux/debugfs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/namei.h>

#include "binder_internal.h"
#include "driver/base/limits.h"
#include "driver/fs/devices.h"
#include "driver/fs/dir.h"
#include "driver/object/context.h"
#include "uapi/binder_capture.h"

static char *devices = "binder,hwbinder,vndbinder";
module_param(devices, charp, 0444);
MODULE_PARM_DESC(devices, "Names of the devices in /dev and in each new binderfs mount, with commas");

static bool static_devices = true;
module_param(static_devices, bool, 0444);
MODULE_PARM_DESC(static_devices, "Create the devices in /dev, and not only in binderfs (default: Y)");

/* Docker copies the host's device nodes into a privileged container, but not its links. */
static bool devices_in_folder;
module_param(devices_in_folder, bool, 0444);
MODULE_PARM_DESC(devices_in_folder, "Create them in /dev/binderfs, for /dev to link to (default: N)");

struct device_slot {
	const char *name;
	struct miscdevice misc;
	struct binder_context *context;
};

static char *names;
static struct device_slot *slots;
static unsigned int nr_slots, nr_registered;
static unsigned int major;

/* Returns the S_IFMT bits of a file, without following a link, or 0 if there is none. */
static umode_t type_of_path(const char *directory, const char *name)
{
	char *full = kasprintf(GFP_KERNEL, "%s/%s", directory, name);
	struct path path;
	umode_t type = 0;

	if (full && !kern_path(full, 0, &path)) {
		type = d_inode(path.dentry)->i_mode & S_IFMT;
		path_put(&path);
	}
	kfree(full);
	return type;
}

static bool path_exists(const char *directory, const char *name)
{
	return type_of_path(directory, name) != 0;
}

static bool is_named(const char *name)
{
	unsigned int i;

	for (i = 0; i < nr_slots; i++) {
		if (!strcmp(slots[i].name, name))
			return true;
	}
	return false;
}

/*
 * The kernel answers a name that is registered twice with a stack dump, so look first.
 * /sys/module would not tell: a built-in driver is there even if it was never started.
 */
static bool has_other_driver(void)
{
	struct dentry *dentry = debugfs_lookup("binder", NULL);

	if (IS_ERR_OR_NULL(dentry))
		return path_exists("/sys/class/misc", "binder");
	dput(dentry);
	return true;
}

static const char *objection_to(const char *name)
{
	const char *c;

	if (strlen(name) > NAME_MAX)
		return "it is too long";
	for (c = name; *c; c++) {
		/* In a device's name, "!" stands for a slash. */
		if (*c == '/' || *c == '!' || (isascii(*c) && iscntrl(*c)))
			return "it has a slash, a \"!\" or a control character";
	}
	if (strchr(name, '='))
		return "it has an \"=\"; give devices= once, and other parameters after a space";
	if (binderfs_is_reserved(name))
		return "binderfs needs that name for itself";
	if (static_devices && !strcmp(name, BINDER_CAPTURE_NAME))
		return "the capture file has that name";
	if (static_devices && path_exists("/sys/class/misc", name))
		return "another driver, perhaps another binder, has a device of that name";
	if (nr_slots == BINDER_MAX_DEVICES)
		return "there are too many devices";
	return NULL;
}

static int add_device_name(const char *name)
{
	const char *objection;

	if (is_named(name))
		return 0;
	objection = objection_to(name);
	if (objection) {
		pr_err("cannot name a device \"%*pE\": %s\n", (int)strlen(name), name,
		       objection);
		return -EINVAL;
	}
	slots[nr_slots++].name = name;
	return 0;
}

void binder_devices_forget(void)
{
	kvfree(slots);
	kfree(names);
}

/* A list that is copied from a web page has curly quotes and no-break spaces, in UTF-8. */
static void blank_typography(char *list)
{
	static const char *const marks[] = {
		"\xe2\x80\x98", "\xe2\x80\x99", "\xe2\x80\x9c", "\xe2\x80\x9d", "\xc2\xa0"
	};
	size_t length = strlen(list);
	unsigned int i;
	char *mark;

	for (i = 0; i < ARRAY_SIZE(marks); i++) {
		while ((mark = strstr(list, marks[i])))
			memset(mark, ' ', strlen(marks[i]));
	}
	/* The kernel ends an unquoted parameter at the second byte of a no-break space. */
	if (length && list[length - 1] == '\xc2') {
		list[length - 1] = ' ';
		pr_warn("devices= ends at a no-break space; any name after that is lost\n");
	}
}

/* Quotes get this far because loaders pass them without a shell to take them off. */
int __init binder_devices_parse(void)
{
	char *rest, *name;
	int err = 0;

	if (has_other_driver()) {
		pr_err("not loading: a binder driver is built into this kernel or already loaded\n");
		return -EBUSY;
	}
	names = kstrdup(devices, GFP_KERNEL);
	slots = kvcalloc(strlen(devices) / 2 + 1, sizeof(*slots), GFP_KERNEL);
	if (!names || !slots)
		err = -ENOMEM;
	else
		blank_typography(names);

	for (rest = names; !err && (name = strsep(&rest, ",; \t\r\n\"'"));) {
		if (*name)
			err = add_device_name(name);
	}
	if (err)
		binder_devices_forget();
	return err;
}

/* Returns NULL past the last. */
const char *binder_devices_name(unsigned int index)
{
	return index < nr_slots ? slots[index].name : NULL;
}

/*
 * Waydroid loads the module with names of its own, and Android in another container
 * still looks for "binder". Returns that name for "anbox-binder" and its two
 * fellows, unless devices= has it already. Otherwise NULL.
 */
const char *binder_devices_twin(unsigned int index)
{
	const char *name = slots[index].name;
	size_t prefix = str_has_prefix(name, "anbox-");
	const char *twin = name + prefix;

	if (!devices_in_folder || !prefix || is_named(twin))
		return NULL;
	if (strcmp(twin, "binder") && strcmp(twin, "hwbinder") && strcmp(twin, "vndbinder"))
		return NULL;
	return twin;
}

/* How many static devices there are, and so the first minor that is no alias. */
unsigned int binder_devices_count(void)
{
	return nr_registered;
}

/* A number with binder's own major. */
dev_t binder_devices_number(unsigned int minor)
{
	return MKDEV(major, minor);
}

static int register_device(struct device_slot *slot, const struct file_operations *fops)
{
	int err;

	slot->misc.minor = MISC_DYNAMIC_MINOR;
	slot->misc.name = slot->name;
	slot->misc.fops = fops;
	/* A link from the last load, which udev has yet to remove, leaves no room for a node. */
	if (devices_in_folder || S_ISLNK(type_of_path("/dev", slot->name))) {
		slot->misc.nodename = kasprintf(GFP_KERNEL, "binderfs/%s", slot->name);
		if (!slot->misc.nodename)
			return -ENOMEM;
		if (!devices_in_folder)
			pr_notice("/dev/%*pE is a link, so that device is in /dev/binderfs\n",
				  (int)strlen(slot->name), slot->name);
	}
	err = misc_register(&slot->misc);
	if (err)
		goto free_nodename;
	slot->context = binder_context_add(slot->name, NULL, MKDEV(MISC_MAJOR, slot->misc.minor));
	if (slot->context)
		return 0;

	err = -ENOMEM;
	misc_deregister(&slot->misc);
free_nodename:
	kfree(slot->misc.nodename);
	return err;
}

static void unregister_static_devices(void)
{
	while (nr_registered) {
		struct device_slot *slot = &slots[--nr_registered];

		misc_deregister(&slot->misc);
		kfree(slot->misc.nodename);
		binder_context_remove(slot->context);
	}
}

static int __init register_static_devices(const struct file_operations *fops)
{
	int err;

	for (; static_devices && nr_registered < nr_slots; nr_registered++) {
		const char *name = slots[nr_registered].name;

		err = register_device(&slots[nr_registered], fops);
		if (err) {
			pr_err("cannot create the device \"%*pE\": error %d\n", (int)strlen(name),
			       name, err);
			unregister_static_devices();
			return err;
		}
	}
	return 0;
}

void binder_devices_unregister(void)
{
	__unregister_chrdev(major, 0, BINDER_NR_MINORS, "binder");
	unregister_static_devices();
}

/* The major is the last thing that a load can fail for: removing it waits for no opener. */
int __init binder_devices_register(const struct file_operations *fops)
{
	int ret = register_static_devices(fops);
	unsigned int i;

	if (ret)
		return ret;
	ret = __register_chrdev(0, 0, BINDER_NR_MINORS, "binder", fops);
	if (ret < 0) {
		unregister_static_devices();
		return ret;
	}
	major = ret;
	for (i = 0; i < nr_registered; i++)
		slots[i].context->alias = binder_devices_number(i);
	return 0;
}

/* For a file that is being opened. NULL for a copy of a node that is only binderfs's. */
struct binder_context *binder_devices_context(const struct file *file)
{
	const struct inode *inode = file_inode(file);

	if (imajor(inode) == MISC_MAJOR)
		return container_of(file->private_data, struct device_slot, misc)->context;
	return iminor(inode) < nr_registered ? slots[iminor(inode)].context : NULL;
}
