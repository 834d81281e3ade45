// SPDX-License-Identifier: GPL-2.0
/* binderfs: its devices, its options, its logs and its mounts in user namespaces. */
#include <dirent.h>
#include <linux/capability.h>
#include <linux/magic.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>

#include "selftest.h"

#define FS	"/mnt/a"
#define OTHER	"/mnt/b"
#define CONTROL	FS "/binder-control"
#define ROOT	"binder binder-control features hwbinder vndbinder"

#define ERROR_OF(call) ((call) < 0 ? errno : 0)

/* Built in, mainline's driver has another name. */
static const char *device_names(void)
{
	const char *path = "/sys/module/binder_linux/parameters/devices";

	return read_file(access(path, F_OK) ? "/sys/module/binder/parameters/devices" : path);
}

/* A mount namespace that ends with the test, and FS mounted in it with no options. */
FIXTURE(fs) {
};

FIXTURE_SETUP(fs)
{
	need(has_binderfs(), "binderfs");
	need(!strcmp(device_names(), "binder,hwbinder,vndbinder\n"), "the default devices=");
	cast_begin();
	ASSERT_EQ(0, unshare(CLONE_NEWNS));
	ASSERT_EQ(0, mount("tmpfs", "/mnt", "tmpfs", 0, NULL));
	ASSERT_EQ(0, binderfs_mount(FS, NULL));
}

FIXTURE_TEARDOWN(fs)
{
	cast_end();
}

static struct actor *open_as(struct actor *actor, const char *path)
{
	open_device(actor, path, default_map_size());
	return actor;
}

static void start_on(const char *path)
{
	server = make_manager(open_as(spawn(0), path), 0);
	client = open_as(spawn(0), path);
}

static struct stat stat_of(const char *path)
{
	struct stat status;

	if (stat(path, &status))
		fail("%s: %m", path);
	return status;
}

/* A process that is root in a user namespace, where the host knows it as USER. */
static struct actor *container(void)
{
	struct actor *actor = spawn(CLONE_NEWUSER | CLONE_NEWNS);

	must(write_file(text("/proc/%d/uid_map", actor->pid), text("0 %d 1", USER)));
	must(write_file(text("/proc/%d/gid_map", actor->pid), text("0 %d 1", USER)));
	must(remote(actor, SYS_setresgid, 0, 0, 0));
	become_user(actor, 0);
	return actor;
}

static int mount_as(struct actor *actor, const char *options)
{
	mkdir(OTHER, 0755);
	return remote(actor, SYS_mount, share_text("binder"), share_text(OTHER),
		      share_text("binder"), 0, share_text(options));
}

static char *read_as(struct actor *actor, const char *path)
{
	const int fd = must(open_file(actor, path, O_RDONLY));
	const size_t size = 64 * KIB;
	char *content = shared(size + 1);
	size_t done = 0, got;

	while ((got = must(remote(actor, SYS_read, fd, to_address(content + done), size - done))))
		done += got;
	return content;
}

static bool lists(const char *content, pid_t pid)
{
	return count_matches(content, text("^proc %d$", pid));
}

TEST_F(fs, a_new_mount_has_the_control_the_features_and_each_named_device)
{
	struct statfs status;

	EXPECT_TRUE(shows(read_file("/proc/filesystems"), "^nodev\tbinder$"));
	EXPECT_STREQ(ROOT, list_dir(FS));
	EXPECT_EQ(S_IFDIR | 0755, stat_of(FS).st_mode);
	EXPECT_EQ(S_IFCHR | 0600, stat_of(CONTROL).st_mode);
	EXPECT_EQ(S_IFCHR | 0600, stat_of(FS "/binder").st_mode);
	ASSERT_EQ(0, statfs(FS, &status));
	EXPECT_EQ(BINDERFS_SUPER_MAGIC, status.f_type);
}

TEST_F(fs, each_feature_reads_1)
{
	const char *older = "extended_error freeze_notification oneway_spam_detection";
	char *features = list_dir(FS "/features"), *name;

	/* The only mainline with binderfs here is 6.12, which has no netlink reports yet. */
	EXPECT_STREQ(ours() ? text("%s transaction_report", older) : older, features);
	while ((name = strsep(&features, " ")))
		EXPECT_STREQ("1\n", read_file(text(FS "/features/%s", name)));
}

TEST_F(fs, an_added_device_has_the_numbers_returned_and_carries_calls)
{
	struct binderfs_device request = { .name = "new" };

	ASSERT_EQ(0, ioctl(open(CONTROL, O_RDONLY), BINDER_CTL_ADD, &request));
	EXPECT_EQ(makedev(request.major, request.minor), stat_of(FS "/new").st_rdev);
	EXPECT_NE(stat_of(FS "/binder").st_rdev, stat_of(FS "/new").st_rdev);
	EXPECT_EQ(S_IFCHR | 0600, stat_of(FS "/new").st_mode);
	start_on(FS "/new");
	round_trip(client, 0, server);
}

TEST_F(fs, a_name_that_is_taken_is_eexist)
{
	EXPECT_EQ(-EEXIST, binderfs_add(FS, "binder"));
	EXPECT_EQ(-EEXIST, binderfs_add(FS, "binder-control"));
	EXPECT_EQ(-EEXIST, binderfs_add(FS, "features"));
}

TEST_F(fs, a_name_that_is_no_file_name_is_refused)
{
	static const char *const names[] = { "", ".", "..", "a/b", "/", "features/x" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		EXPECT_EQ(-EACCES, binderfs_add(FS, names[i]))
			TH_LOG("\"%s\"", names[i]);
	}
	EXPECT_STREQ(ROOT, list_dir(FS));
}

TEST_F(fs, stale_bytes_after_a_name_are_ignored_and_an_endless_name_is_cut)
{
	const int control = open(CONTROL, O_RDONLY);
	struct binderfs_device request;

	memset(&request, 'x', sizeof(request));
	ASSERT_EQ(0, ioctl(control, BINDER_CTL_ADD, &request));
	EXPECT_EQ(0, access(text(FS "/%.255s", request.name), F_OK));
	memcpy(request.name, "short", sizeof("short"));
	ASSERT_EQ(0, ioctl(control, BINDER_CTL_ADD, &request));
	EXPECT_EQ(0, access(FS "/short", F_OK));
}

TEST_F(fs, the_control_takes_one_ioctl_and_devices_do_not_take_it)
{
	const int control = open(CONTROL, O_RDWR);
	struct binderfs_device request = { .name = "new" };

	EXPECT_EQ(EINVAL, ERROR_OF(ioctl(control, BINDER_VERSION, &request)));
	EXPECT_EQ(EFAULT, ERROR_OF(ioctl(control, BINDER_CTL_ADD, UNMAPPED)));
	EXPECT_EQ(EINVAL, ERROR_OF(ioctl(open(FS "/binder", O_RDWR), BINDER_CTL_ADD, &request)));
}

TEST_F(fs, an_add_that_cannot_return_its_numbers_adds_nothing)
{
	char *page = mmap(NULL, getpagesize(), PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	*page = 'n';
	ASSERT_EQ(0, mprotect(page, getpagesize(), PROT_READ));
	EXPECT_EQ(EFAULT, ERROR_OF(ioctl(open(CONTROL, O_RDONLY), BINDER_CTL_ADD, page)));
	EXPECT_STREQ(ROOT, list_dir(FS));
}

TEST_F(fs, an_unlinked_device_serves_those_who_have_it_open)
{
	start_on(FS "/binder");
	ASSERT_EQ(0, unlink(FS "/binder"));
	EXPECT_EQ(ENOENT, ERROR_OF(open(FS "/binder", O_RDWR)));
	ASSERT_EQ(0, binderfs_add(FS, "binder"));
	round_trip(client, 0, server);
	start_on(FS "/binder");
	round_trip(client, 0, server);
}

static long count_dentries(void)
{
	return number_in(read_file("/proc/sys/fs/dentry-state"), "^([0-9]+)");
}

TEST_F(fs, adding_and_unlinking_one_name_piles_nothing_up)
{
	const long rounds = 200, before = count_dentries();

	for (int i = 0; i < rounds; i++) {
		ASSERT_EQ(0, binderfs_add(FS, "new"));
		ASSERT_EQ(0, unlink(FS "/new"));
	}
	EXPECT_GT(rounds / 2, count_dentries() - before);
	ASSERT_EQ(0, binderfs_add(FS, "new"));
	ASSERT_EQ(0, write_file("/proc/sys/vm/drop_caches", "2"));
	EXPECT_EQ(0, access(FS "/new", F_OK));
}

TEST_F(fs, a_renamed_device_is_the_same_context)
{
	start_on(FS "/binder");
	ASSERT_EQ(0, rename(FS "/binder", FS "/moved"));
	round_trip(open_as(spawn(0), FS "/moved"), 0, server);
	ASSERT_EQ(0, rename(FS "/moved", FS "/hwbinder"));
	round_trip(open_as(spawn(0), FS "/hwbinder"), 0, server);
	EXPECT_STREQ("binder-control features hwbinder vndbinder", list_dir(FS));
}

TEST_F(fs, the_control_can_be_neither_removed_nor_replaced)
{
	EXPECT_EQ(EPERM, ERROR_OF(unlink(CONTROL)));
	EXPECT_EQ(EPERM, ERROR_OF(rename(CONTROL, FS "/other")));
	EXPECT_EQ(EPERM, ERROR_OF(rename(FS "/binder", CONTROL)));
	EXPECT_EQ(EPERM, ERROR_OF(renameat2(0, FS "/binder", 0, CONTROL, RENAME_EXCHANGE)));
}

TEST_F(fs, nothing_else_can_be_made_or_removed)
{
	EXPECT_EQ(EACCES, ERROR_OF(creat(FS "/file", 0600)));
	EXPECT_EQ(EPERM, ERROR_OF(mkdir(FS "/dir", 0700)));
	EXPECT_EQ(EPERM, ERROR_OF(symlink("binder", FS "/link")));
	EXPECT_EQ(EPERM, ERROR_OF(link(FS "/binder", FS "/link")));
	EXPECT_EQ(EPERM, ERROR_OF(mknod(FS "/null", S_IFCHR, makedev(1, 3))));
	EXPECT_EQ(EPERM, ERROR_OF(rmdir(FS "/features")));
	EXPECT_EQ(EPERM, ERROR_OF(unlink(FS "/features/extended_error")));
}

TEST_F(fs, devices_are_roots_until_it_opens_them_up)
{
	struct actor *user = spawn(0);

	become_user(user, USER);
	EXPECT_EQ(-EACCES, open_file(user, FS "/binder", O_RDWR));
	EXPECT_EQ(-EACCES, open_file(user, CONTROL, O_RDONLY));
	ASSERT_EQ(0, chmod(FS, 0711));
	ASSERT_EQ(0, chmod(FS "/binder", 0666));
	ASSERT_EQ(0, chown(FS "/hwbinder", USER, USER));
	ASSERT_EQ(0, write_file("/proc/sys/vm/drop_caches", "2"));
	EXPECT_LE(0, open_file(user, FS "/binder", O_RDWR));
	EXPECT_LE(0, open_file(user, FS "/hwbinder", O_RDWR));
}

TEST_F(fs, a_device_works_through_a_link_and_a_bind_mount)
{
	start_on(FS "/binder");
	ASSERT_EQ(0, symlink(FS "/binder", "/mnt/link"));
	round_trip(open_as(spawn(0), "/mnt/link"), 0, server);
	ASSERT_EQ(0, close(creat("/mnt/bound", 0600)));
	ASSERT_EQ(0, mount(FS "/binder", "/mnt/bound", NULL, MS_BIND, NULL));
	round_trip(open_as(spawn(0), "/mnt/bound"), 0, server);
}

TEST_F(fs, each_mount_has_contexts_of_its_own)
{
	ASSERT_EQ(0, binderfs_mount(OTHER, NULL));
	ASSERT_EQ(0, binderfs_add(FS, "new"));
	EXPECT_STREQ(ROOT, list_dir(OTHER));
	start_on(FS "/binder");
	client = open_as(spawn(0), OTHER "/binder");
	call(client, 0, 0, NULL);
	READS(client, BR_DEAD_REPLY);
}

/* Mainline makes its static devices only if it is built without binderfs. */
TEST_F(fs, static_devices_work_beside_binderfs)
{
	need(in_guest(), "static devices that nobody else uses");
	ASSERT_EQ(ours() ? 0 : ENOENT, ERROR_OF(access(DEVICE, F_OK)));
	if (!ours())
		return;
	start_on(FS "/binder");
	round_trip(process(), 0, make_manager(process(), 0));
	round_trip(client, 0, server);
}

TEST_F(fs, a_copy_of_a_node_opens_nothing)
{
	ASSERT_EQ(0, mknod("/mnt/copy", S_IFCHR | 0600, stat_of(FS "/binder").st_rdev));
	EXPECT_EQ(ENXIO, ERROR_OF(open("/mnt/copy", O_RDWR)));
}

TEST_F(fs, a_static_mount_has_the_static_devices_under_the_major_of_every_mount)
{
	dev_t alias;

	if (!ours())
		SKIP(return, "mainline has no such option");
	need(in_guest(), "static devices that nobody else uses");
	ASSERT_EQ(0, binderfs_mount(OTHER, "static"));
	alias = stat_of(OTHER "/binder").st_rdev;
	EXPECT_EQ(major(stat_of(FS "/binder").st_rdev), major(alias));
	EXPECT_EQ(major(stat_of(OTHER "/binder-control").st_rdev), major(alias));
	EXPECT_NE(stat_of(OTHER "/binder-control").st_rdev, alias);
	ASSERT_EQ(0, mknod("/mnt/copy", S_IFCHR | 0600, alias));

	server = make_manager(open_as(spawn(0), DEVICE), 0);
	round_trip(open_as(spawn(0), OTHER "/binder"), 0, server);
	round_trip(open_as(spawn(0), "/mnt/copy"), 0, server);
}

TEST_F(fs, an_open_device_keeps_its_mount_busy_and_outlives_a_lazy_unmount)
{
	start_on(FS "/binder");
	EXPECT_EQ(EBUSY, ERROR_OF(umount(FS)));
	ASSERT_EQ(0, umount2(FS, MNT_DETACH));
	round_trip(client, 0, server);
}

TEST_F(fs, max_counts_every_device_but_the_control)
{
	ASSERT_EQ(0, binderfs_mount(OTHER, "max=4"));
	EXPECT_EQ(0, binderfs_add(OTHER, "fourth"));
	EXPECT_EQ(-ENOSPC, binderfs_add(OTHER, "fifth"));
	ASSERT_EQ(0, unlink(OTHER "/binder"));
	EXPECT_EQ(0, binderfs_add(OTHER, "fifth"));
	EXPECT_TRUE(shows(read_file("/proc/self/mounts"), " " OTHER " binder .*,max=4 "));
}

TEST_F(fs, bad_options_fail_the_mount)
{
	static const char *const options[] = {
		"max=x", "max=-1", "max", "max=1048577", "stats=local", "stats", "mode=0755",
	};

	for (size_t i = 0; i < ARRAY_SIZE(options); i++) {
		EXPECT_EQ(-EINVAL, binderfs_mount(OTHER, options[i]))
			TH_LOG("%s", options[i]);
	}
	EXPECT_EQ(-ENOSPC, binderfs_mount(OTHER, "max=2"));
}

TEST_F(fs, a_remount_changes_max_but_not_stats)
{
	ASSERT_EQ(0, mount(NULL, FS, NULL, MS_REMOUNT, "max=3"));
	EXPECT_EQ(-ENOSPC, binderfs_add(FS, "new"));
	ASSERT_EQ(0, mount(NULL, FS, NULL, MS_REMOUNT, "max=4"));
	EXPECT_EQ(0, binderfs_add(FS, "new"));
	EXPECT_EQ(EINVAL, ERROR_OF(mount(NULL, FS, NULL, MS_REMOUNT, "stats=global")));
}

TEST_F(fs, stats_global_adds_the_logs)
{
	static const char *const files[] = { "state", "stats", "transactions" };

	ASSERT_EQ(0, binderfs_mount(OTHER, "stats=global"));
	EXPECT_STREQ("binder binder-control binder_logs features hwbinder vndbinder",
		     list_dir(OTHER));
	EXPECT_TRUE(shows(list_dir(OTHER "/binder_logs"),
			  "^failed_\\w+ .*proc .*state stats transaction_log transactions$"));
	EXPECT_TRUE(shows(read_file("/proc/self/mounts"), " " OTHER " binder .*,stats=global "));
	start_on(OTHER "/binder");
	call(client, 0, 0, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		EXPECT_TRUE(lists(read_file(text(OTHER "/binder_logs/%s", files[i])), client->pid));
	EXPECT_TRUE(shows(list_dir(OTHER "/binder_logs/proc"), text("\\<%d\\>", server->pid)));
	EXPECT_TRUE(shows(read_file(text(OTHER "/binder_logs/proc/%d", server->pid)),
			  text("^proc %d\ncontext binder$", server->pid)));
	kill_process(client);
	EXPECT_TRUE(eventually(access(text(OTHER "/binder_logs/proc/%d", client->pid), F_OK)));
}

TEST_F(fs, an_open_that_outlives_its_process_keeps_its_file)
{
	struct actor *opener;

	ASSERT_EQ(0, binderfs_mount(OTHER, "stats=global"));
	opener = open_as(spawn(0), OTHER "/binder");
	fork_of(opener);
	kill_process(opener);
	EXPECT_STREQ(text("%d", opener->pid), list_dir(OTHER "/binder_logs/proc"));
	EXPECT_TRUE(lists(read_file(text(OTHER "/binder_logs/proc/%d", opener->pid)), opener->pid));
}

TEST_F(fs, a_container_lists_its_processes_by_its_own_pids)
{
	struct dirent64 *entries = shared(1024), *entry;
	struct actor *inner;
	char *names = "";
	__s64 size;

	ASSERT_EQ(0, binderfs_mount(OTHER, "stats=global"));
	inner = open_as(spawn(CLONE_NEWPID), OTHER "/binder");
	thread_of(inner);
	size = must(remote(inner, SYS_getdents64, open_file(inner, OTHER "/binder_logs/proc", 0),
			   to_address(entries), 1024));
	for (entry = entries; (void *)entry < (void *)entries + size;
	     entry = (void *)entry + entry->d_reclen)
		names = text("%s%s ", names, entry->d_name);
	EXPECT_STREQ(text(". .. %d ", ours() ? 1 : inner->pid), names);
}

TEST_F(fs, the_logs_cover_the_devices_of_other_mounts)
{
	ASSERT_EQ(0, binderfs_mount(OTHER, "stats=global"));
	start_on(FS "/binder");
	EXPECT_TRUE(lists(read_file(OTHER "/binder_logs/stats"), server->pid));
	EXPECT_EQ(ours() ? 0 : ENOENT,
		  ERROR_OF(access(text(OTHER "/binder_logs/proc/%d", server->pid), R_OK)));
}

TEST_F(fs, the_logs_speak_of_the_readers_pid_namespace)
{
	struct actor *inner;
	const char *state;

	ASSERT_EQ(0, binderfs_mount(OTHER, "stats=global"));
	start_on(OTHER "/binder");
	inner = open_as(spawn(CLONE_NEWPID), OTHER "/binder");
	state = read_as(inner, OTHER "/binder_logs/state");
	EXPECT_EQ(ours(), lists(state, 1));
	EXPECT_EQ(!ours(), lists(state, inner->pid));
	EXPECT_EQ(!ours(), lists(state, server->pid));
	EXPECT_EQ(ours(), open_file(inner, OTHER "/binder_logs/proc/1", O_RDONLY) >= 0);
	EXPECT_EQ(!ours(), open_file(inner, text(OTHER "/binder_logs/proc/%d", server->pid),
				     O_RDONLY) >= 0);
	EXPECT_TRUE(lists(read_file(OTHER "/binder_logs/state"), inner->pid));
	EXPECT_EQ(ENOENT, ERROR_OF(access(OTHER "/binder_logs/proc/1", F_OK)));
}

TEST_F(fs, the_logs_show_addresses_only_to_a_reader_with_cap_sys_ptrace)
{
	const char *address = text("u%016x", OBJECT), *path = OTHER "/binder_logs/state";
	struct actor *same_user = spawn(0), *debugger = spawn(0), *owner = spawn(0);

	ASSERT_EQ(0, binderfs_mount(OTHER, "stats=global"));
	ASSERT_EQ(0, chmod(OTHER "/binder", 0666));
	become_user(owner, USER);
	become_user(same_user, USER);
	become_user_with(debugger, OTHER_USER, CAP_SYS_PTRACE);
	start_on(OTHER "/binder");
	publish(open_as(owner, OTHER "/binder"), server, OBJECT, 0);
	EXPECT_NE(NULL, strstr(read_as(debugger, path), address));
	EXPECT_EQ(ours(), !strstr(read_as(same_user, path), address));
}

TEST_F(fs, only_root_of_some_namespace_may_mount)
{
	struct actor *user = spawn(0);

	become_user(user, USER);
	EXPECT_EQ(-EPERM, mount_as(user, ""));
}

TEST_F(fs, a_mount_in_a_user_namespace_is_its_roots_and_carries_calls)
{
	struct actor *inner = container();
	struct binderfs_device request = { .name = "new" };

	ASSERT_EQ(0, mount_as(inner, ""));
	inner->fd = open_file(inner, OTHER "/binder-control", O_RDONLY);
	ASSERT_EQ(0, ask(inner, BINDER_CTL_ADD, &request));
	EXPECT_EQ(USER, stat_of(text("/proc/%d/root" OTHER "/new", inner->pid)).st_uid);
	client = open_as(fork_of(inner), OTHER "/new");
	server = make_manager(open_as(inner, OTHER "/new"), 0);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, server->txn.sender_euid);
}

TEST_F(fs, an_administrator_can_refuse_mounts_in_user_namespaces)
{
	const char *parameter = "/sys/module/binder_linux/parameters/userns_mounts";
	struct actor *inner = container(), *root = spawn(CLONE_NEWNS);
	int refused, allowed;

	if (!ours())
		SKIP(return, "mainline has no such parameter");
	ASSERT_EQ(0, write_file(parameter, "N"));
	refused = mount_as(inner, "");
	allowed = mount_as(root, "");
	ASSERT_EQ(0, write_file(parameter, "Y"));
	EXPECT_EQ(-EPERM, refused);
	EXPECT_EQ(0, allowed);
	EXPECT_EQ(0, mount_as(inner, ""));
}

TEST_F(fs, the_logs_of_a_user_namespace_show_only_its_own_devices)
{
	struct actor *inner = container();
	const char *state;

	ASSERT_EQ(ours() ? 0 : -EPERM, mount_as(inner, "stats=global"));
	if (!ours())
		return;
	start_on(FS "/binder");
	call(client, NO_HANDLE, 0, NULL);
	open_as(inner, OTHER "/binder");
	state = read_as(inner, OTHER "/binder_logs/state");
	EXPECT_TRUE(lists(state, inner->pid));
	EXPECT_FALSE(lists(state, server->pid));
	EXPECT_STREQ("", read_as(inner, OTHER "/binder_logs/failed_transaction_log"));
	EXPECT_EQ(-ENOENT, open_file(inner, text(OTHER "/binder_logs/proc/%d", server->pid), 0));
}
