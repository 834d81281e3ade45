// SPDX-License-Identifier: GPL-2.0
/* What Android relies on in /dev/ashmem. */
#include <limits.h>
#include <sys/personality.h>

#include "regions.h"

#define CGROUP "/sys/fs/cgroup/ashmem"

static int mapped_region(size_t size)
{
	const int fd = new_region(size);

	munmap(map_region(fd, PAGE, READ_WRITE, MAP_SHARED), PAGE);
	return fd;
}

static char *name_of(int fd)
{
	char name[ASHMEM_NAME_LEN];

	if (ioctl(fd, ASHMEM_GET_NAME, name))
		fail("ASHMEM_GET_NAME: %m");
	return text("%s", name);
}

/* The end of a page that the next one does not follow. */
static char *edge_of_memory(void)
{
	char *pages = map_region(-1, 2 * PAGE, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS);

	mprotect(pages + PAGE, PAGE, PROT_NONE);
	return pages + PAGE;
}

static int on_bytes(int fd, unsigned int request, __u32 offset, __u32 length)
{
	return ioctl(fd, request, &(struct ashmem_pin){ .offset = offset, .len = length });
}

static int on_pages(int fd, unsigned int request, size_t first, size_t count)
{
	return on_bytes(fd, request, first * PAGE, count * PAGE);
}

/* A letter for each page: p if it is pinned, u if not. */
static char *pins_of(int fd, size_t count)
{
	char *pins = calloc(count + 1, 1);

	for (size_t i = 0; i < count; i++)
		pins[i] = "?up"[on_pages(fd, ASHMEM_GET_PIN_STATUS, i, 1) + 1];
	return pins;
}

/* Moves the test to a cgroup of its own. */
static void enter_cgroup(void)
{
	must(write_file("/sys/fs/cgroup/cgroup.subtree_control", "+memory"));
	rmdir(CGROUP);
	if (mkdir(CGROUP, 0755))
		fail("mkdir: %m");
	must(write_file(CGROUP "/cgroup.procs", "0"));
}

static long charged(void)
{
	char *current = read_file(CGROUP "/memory.current");
	const long bytes = atol(current);

	free(current);
	return bytes;
}

TEST(the_ioctls_have_androids_numbers)
{
	const unsigned int word = sizeof(long) << 16;

	EXPECT_EQ(0x41007701, ASHMEM_SET_NAME);
	EXPECT_EQ(0x81007702, ASHMEM_GET_NAME);
	EXPECT_EQ(0x40007703 | word, ASHMEM_SET_SIZE);
	EXPECT_EQ(0x00007704, ASHMEM_GET_SIZE);
	EXPECT_EQ(0x40007705 | word, ASHMEM_SET_PROT_MASK);
	EXPECT_EQ(0x00007706, ASHMEM_GET_PROT_MASK);
	EXPECT_EQ(0x40087707, ASHMEM_PIN);
	EXPECT_EQ(0x40087708, ASHMEM_UNPIN);
	EXPECT_EQ(0x00007709, ASHMEM_GET_PIN_STATUS);
	EXPECT_EQ(0x0000770a, ASHMEM_PURGE_ALL_CACHES);
	EXPECT_EQ(0x8000770b | word, ASHMEM_GET_FILE_ID);
}

TEST(any_other_ioctl_is_refused)
{
	const int fd = new_region(PAGE);

	EXPECT_EQ(ENOTTY, error_of(ioctl(fd, _IO(0x77, 0), 0)));
	EXPECT_EQ(ENOTTY, error_of(ioctl(fd, _IO(0x77, 12), 0)));
	EXPECT_EQ(ENOTTY, error_of(ioctl(fd, _IO(0x78, 4), 0)));
	EXPECT_EQ(ENOTTY, error_of(ioctl(fd, _IOW(0x77, 3, __u16), 0)));
	EXPECT_EQ(PAGE, ioctl(fd, ASHMEM_GET_SIZE));
}

TEST(a_bad_address_is_refused)
{
	const unsigned int requests[] = {
		ASHMEM_SET_NAME, ASHMEM_GET_NAME, ASHMEM_PIN, ASHMEM_UNPIN, ASHMEM_GET_PIN_STATUS,
		ASHMEM_GET_FILE_ID,
	};
	const int fd = mapped_region(PAGE);

	for (size_t i = 0; i < ARRAY_LENGTH(requests); i++)
		EXPECT_EQ(EFAULT, error_of(ioctl(fd, requests[i], UNMAPPED)));
	EXPECT_EQ(EFAULT, error_of(read(fd, edge_of_memory(), 1)));
}

TEST(anyone_may_open_the_device_and_a_region_is_known_by_its_number)
{
	struct stat device, region;

	ASSERT_EQ(0, setuid(USER));
	ASSERT_EQ(0, stat("/dev/ashmem", &device));
	EXPECT_EQ(S_IFCHR | 0666, device.st_mode);
	ASSERT_EQ(0, fstat(mapped_region(PAGE), &region));
	EXPECT_TRUE(S_ISCHR(region.st_mode));
	EXPECT_EQ(device.st_rdev, region.st_rdev);
}

TEST(each_open_is_a_region_whose_mappings_share_memory)
{
	const int fd = new_region(PAGE);
	char *map = map_region(fd, PAGE, READ_WRITE, MAP_SHARED);

	EXPECT_TRUE(is_all(map, PAGE, 0));
	memset(map, 'a', PAGE);
	EXPECT_EQ(0, msync(map, PAGE, MS_SYNC));
	munmap(map, PAGE);
	map = map_region(dup(fd), PAGE, PROT_READ, MAP_SHARED);
	EXPECT_TRUE(is_all(map, PAGE, 'a'));
	EXPECT_TRUE(is_all(map_region(new_region(PAGE), PAGE, PROT_READ, MAP_SHARED), PAGE, 0));
}

TEST(a_mapping_outlives_the_fd)
{
	const int fd = new_region(2 * PAGE);
	char *map = map_region(fd, 2 * PAGE, READ_WRITE, MAP_SHARED);

	map[0] = 'a';
	close(fd);
	map[PAGE] = 'b';
	ASSERT_EQ(0, madvise(map, 2 * PAGE, MADV_DONTNEED));
	EXPECT_EQ('a', map[0]);
	EXPECT_EQ('b', map[PAGE]);
}

TEST(a_name_is_copied_up_to_its_nul_and_no_further)
{
	const int fd = new_region(PAGE);
	char *name = edge_of_memory() - sizeof("heap");

	EXPECT_STREQ("dev/ashmem", name_of(fd));
	memcpy(name, "heap", sizeof("heap"));
	ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_NAME, name));
	memset(name, 'x', sizeof("heap"));
	EXPECT_EQ(EFAULT, error_of(ioctl(fd, ASHMEM_SET_NAME, name)));
	ASSERT_EQ(0, ioctl(fd, ASHMEM_GET_NAME, name));
	EXPECT_STREQ("heap", name);
	ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_NAME, ""));
	EXPECT_STREQ("dev/ashmem", name_of(fd));
}

TEST(a_long_name_is_cut_to_255_bytes)
{
	const int fd = new_region(PAGE);

	ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_NAME, text("%0300d", 0)));
	EXPECT_STREQ(text("%0255d", 0), name_of(fd));
	map_region(fd, PAGE, PROT_READ, MAP_SHARED);
	EXPECT_TRUE(shows(read_file("/proc/self/maps"), " /dev/ashmem/0{255} \\(deleted\\)$"));
}

TEST(the_first_mapping_of_either_kind_fixes_name_and_size)
{
	const int kinds[] = { MAP_SHARED, MAP_PRIVATE };

	for (size_t i = 0; i < ARRAY_LENGTH(kinds); i++) {
		const int fd = new_region(1);

		EXPECT_EQ(EINVAL, map_error(fd, 2 * PAGE, PROT_READ, kinds[i], 0));
		ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_SIZE, 100));
		ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_NAME, "first"));
		munmap(map_region(fd, 100, PROT_READ, kinds[i]), 100);
		EXPECT_EQ(EINVAL, error_of(ioctl(fd, ASHMEM_SET_SIZE, 200)));
		EXPECT_EQ(EINVAL, error_of(ioctl(fd, ASHMEM_SET_NAME, "second")));
		EXPECT_EQ(100, ioctl(fd, ASHMEM_GET_SIZE));
		EXPECT_STREQ("first", name_of(fd));
	}
}

TEST(a_size_that_an_ioctl_cannot_return_is_an_error)
{
	EXPECT_EQ(INT_MAX, ioctl(new_region(INT_MAX), ASHMEM_GET_SIZE));
	EXPECT_EQ(EOVERFLOW, error_of(ioctl(new_region(INT_MAX + 1UL), ASHMEM_GET_SIZE)));
	EXPECT_EQ(EOVERFLOW, error_of(ioctl(new_region(-512), ASHMEM_GET_SIZE)));
}

TEST(a_mapping_must_lie_within_the_size)
{
	const int fd = new_region(2 * PAGE + 1);

	EXPECT_EQ(EINVAL, map_error(new_region(0), 1, PROT_READ, MAP_SHARED, 0));
	EXPECT_EQ(EINVAL, map_error(fd, 3 * PAGE + 1, PROT_READ, MAP_SHARED, 0));
	EXPECT_EQ(EINVAL, map_error(fd, 2 * PAGE, PROT_READ, MAP_SHARED, 2 * PAGE));
	EXPECT_EQ(EINVAL, map_error(fd, PAGE, PROT_READ, MAP_SHARED, 4 * PAGE));
	EXPECT_EQ(0, map_error(fd, 3 * PAGE, PROT_READ, MAP_SHARED, 0));
	EXPECT_EQ(0, map_error(fd, PAGE, PROT_READ, MAP_SHARED, 2 * PAGE));
	if (sizeof(size_t) > 4) {
		EXPECT_EQ(EINVAL, map_error(new_region(-1), PAGE, PROT_READ, MAP_SHARED, 0));
		EXPECT_EQ(EINVAL, map_error(new_region(-PAGE), PAGE, PROT_READ, MAP_SHARED, 0));
	}
}

TEST(growing_a_mapping_does_not_grow_the_region)
{
	char *map = map_region(new_region(PAGE), PAGE, READ_WRITE, MAP_SHARED);

	map = mremap(map, PAGE, 2 * PAGE, MREMAP_MAYMOVE);
	ASSERT_NE(MAP_FAILED, map);
	EXPECT_EQ(0, error_of(madvise(map, PAGE, MADV_POPULATE_WRITE)));
	EXPECT_EQ(EFAULT, error_of(madvise(map + PAGE, PAGE, MADV_POPULATE_WRITE)));
}

TEST(the_mask_only_shrinks)
{
	const int fd = new_region(PAGE);

	EXPECT_EQ(ANY_ACCESS, ioctl(fd, ASHMEM_GET_PROT_MASK));
	EXPECT_EQ(EINVAL, error_of(ioctl(fd, ASHMEM_SET_PROT_MASK, 0x10UL | PROT_READ)));
	ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_PROT_MASK, READ_WRITE));
	ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_PROT_MASK, READ_WRITE));
	EXPECT_EQ(EINVAL, error_of(ioctl(fd, ASHMEM_SET_PROT_MASK, PROT_READ | PROT_EXEC)));
	EXPECT_EQ(READ_WRITE, ioctl(fd, ASHMEM_GET_PROT_MASK));
}

TEST(mmap_and_mprotect_obey_every_mask)
{
	for (int mask = 0; mask <= ANY_ACCESS; mask++) {
		const int fd = new_region(PAGE);
		char *shared, *private;

		ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_PROT_MASK, mask));
		shared = map_region(fd, PAGE, PROT_NONE, MAP_SHARED);
		private = map_region(fd, PAGE, PROT_NONE, MAP_PRIVATE);
		for (int wish = 0; wish <= ANY_ACCESS; wish++) {
			const bool barred = wish & ~mask;

			EXPECT_EQ(barred ? EPERM : 0, map_error(fd, PAGE, wish, MAP_SHARED, 0));
			EXPECT_EQ(barred ? EPERM : 0, map_error(fd, PAGE, wish, MAP_PRIVATE, 0));
			EXPECT_EQ(barred ? EACCES : 0, error_of(mprotect(shared, PAGE, wish)));
			EXPECT_EQ(barred ? EACCES : 0, error_of(mprotect(private, PAGE, wish)));
		}
	}
}

TEST(where_reading_implies_executing_the_mask_keeps_both_but_gains_neither)
{
	const int fd = new_region(PAGE), without_exec = new_region(PAGE);

	ASSERT_EQ(0, ioctl(without_exec, ASHMEM_SET_PROT_MASK, READ_WRITE));
	ASSERT_NE(-1, personality(READ_IMPLIES_EXEC));
	ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_PROT_MASK, PROT_READ));
	EXPECT_EQ(0, map_error(fd, PAGE, PROT_READ, MAP_SHARED, 0));
	EXPECT_EQ(EPERM, map_error(fd, PAGE, READ_WRITE, MAP_SHARED, 0));
	ASSERT_EQ(0, ioctl(without_exec, ASHMEM_SET_PROT_MASK, PROT_READ));
	EXPECT_EQ(PROT_READ, ioctl(without_exec, ASHMEM_GET_PROT_MASK));
}

TEST(a_private_mapping_is_zeros_and_is_not_the_region)
{
	const int fd = new_region(2 * PAGE);
	char *shared = memset(map_region(fd, 2 * PAGE, READ_WRITE, MAP_SHARED), 's', 2 * PAGE);
	char *private = map_region(fd, 2 * PAGE, READ_WRITE, MAP_PRIVATE);
	int status;

	/* One page is read first, and the other written first. */
	EXPECT_TRUE(is_all(private, PAGE, 0));
	memset(private, 'p', 2 * PAGE);
	EXPECT_TRUE(is_all(shared, 2 * PAGE, 's'));
	EXPECT_TRUE(is_all(map_region(fd, 2 * PAGE, PROT_READ, MAP_PRIVATE), 2 * PAGE, 0));
	if (!fork())
		_exit(private[0]++ != 'p');
	ASSERT_LT(0, wait(&status));
	EXPECT_EQ(0, status);
	EXPECT_TRUE(is_all(private, 2 * PAGE, 'p'));
	/* This is how Android's runtime clears its heap. */
	ASSERT_EQ(0, madvise(private, 2 * PAGE, MADV_DONTNEED));
	EXPECT_TRUE(is_all(private, 2 * PAGE, 0));
}

TEST(maps_shows_the_name_for_either_kind_of_mapping)
{
	const int fd = new_region(PAGE);
	char *maps;

	ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_NAME, "dalvik-main space"));
	map_region(fd, PAGE, READ_WRITE, MAP_SHARED);
	map_region(fd, PAGE, READ_WRITE, MAP_PRIVATE);
	map_region(new_region(PAGE), PAGE, PROT_READ, MAP_SHARED);
	maps = read_file("/proc/self/maps");
	EXPECT_TRUE(shows(maps, " rw-s .* /dev/ashmem/dalvik-main space \\(deleted\\)$"));
	EXPECT_TRUE(shows(maps, " rw-p .* /dev/ashmem/dalvik-main space \\(deleted\\)$"));
	EXPECT_TRUE(shows(maps, " r--s .* /dev/ashmem \\(deleted\\)$"));
}

TEST(the_file_id_is_the_inode_in_maps_and_fdinfo)
{
	const int fd = new_region(100);
	unsigned long *id = (unsigned long *)edge_of_memory() - 1;

	ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_NAME, "cursor"));
	EXPECT_EQ(EINVAL, error_of(ioctl(fd, ASHMEM_GET_FILE_ID, id)));
	map_region(fd, 100, PROT_READ, MAP_SHARED);
	*id = -1;
	ASSERT_EQ(0, ioctl(fd, ASHMEM_GET_FILE_ID, id));
	EXPECT_TRUE(shows(read_file("/proc/self/maps"), text(" %lu +/dev/ashmem/cursor ", *id)));
	EXPECT_TRUE(shows(read_file(text("/proc/self/fdinfo/%d", fd)),
			  text("^inode:\t%lu\nname:\tcursor\nsize:\t100$", *id)));
}

TEST(a_name_cannot_forge_a_line)
{
	const int fd = new_region(100);

	ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_NAME, "%s\nsize:\t1"));
	map_region(fd, 100, PROT_READ, MAP_SHARED);
	EXPECT_TRUE(shows(read_file(text("/proc/self/fdinfo/%d", fd)),
			  "^name:\t%s\\\\012size:\t1\nsize:\t100$"));
	EXPECT_TRUE(shows(read_file("/proc/self/maps"), "/%s\\\\012size:\t1 \\(deleted\\)$"));
}

TEST(reading_and_seeking_work_once_it_is_mapped_and_writing_never)
{
	const int fd = new_region(3 * PAGE + 5);
	char bytes[8];

	EXPECT_EQ(EBADF, error_of(read(fd, bytes, 1)));
	EXPECT_EQ(EBADF, error_of(lseek(fd, 0, SEEK_SET)));
	memcpy(map_region(fd, 2 * PAGE, READ_WRITE, MAP_SHARED) + PAGE, "abcdefgh", 8);
	EXPECT_EQ(PAGE, lseek(fd, 0, SEEK_DATA));
	EXPECT_EQ(2, read(fd, bytes, 2));
	EXPECT_EQ(2, pread(fd, bytes + 2, 2, PAGE + 6));
	EXPECT_EQ(2, read(fd, bytes + 4, 2));
	EXPECT_EQ(0, memcmp(bytes, "abghcd", 6));
	EXPECT_EQ(PAGE + 3, lseek(fd, -1, SEEK_CUR));
	EXPECT_EQ(2 * PAGE, lseek(fd, PAGE, SEEK_HOLE));
	EXPECT_EQ(ENXIO, error_of(lseek(fd, 2 * PAGE, SEEK_DATA)));
	EXPECT_EQ(EINVAL, error_of(lseek(fd, -1, SEEK_SET)));
	EXPECT_EQ(2 * PAGE, lseek(fd, 0, SEEK_CUR));
	EXPECT_EQ(3 * PAGE + 2, lseek(fd, -3, SEEK_END));
	EXPECT_EQ(3, read(fd, bytes, sizeof(bytes)));
	EXPECT_TRUE(is_all(bytes, 3, 0));
	EXPECT_EQ(0, read(fd, bytes, sizeof(bytes)));
	EXPECT_EQ(EINVAL, error_of(pwrite(fd, bytes, 1, 0)));
}

TEST(a_region_may_be_the_buffer_of_its_own_calls)
{
	const int fd = new_region(4 * PAGE);
	char *map = map_region(fd, 4 * PAGE, READ_WRITE, MAP_SHARED);

	/* Each of these faults a page in. */
	EXPECT_EQ(0, ioctl(fd, ASHMEM_GET_NAME, map));
	EXPECT_EQ(0, ioctl(fd, ASHMEM_UNPIN, map + PAGE));
	EXPECT_EQ(PAGE, pread(fd, map + 2 * PAGE, PAGE, 0));
	EXPECT_STREQ("dev/ashmem", map + 2 * PAGE);
}

TEST(a_writer_can_give_pages_back)
{
	const int fd = new_region(2 * PAGE);
	char *map = memset(map_region(fd, 2 * PAGE, READ_WRITE, MAP_SHARED), 'a', 2 * PAGE);

	ASSERT_EQ(0, madvise(map, PAGE, MADV_REMOVE));
	EXPECT_EQ(PAGE, lseek(fd, 0, SEEK_DATA));
	EXPECT_TRUE(is_all(map, PAGE, 0));
	EXPECT_TRUE(is_all(map + PAGE, PAGE, 'a'));
}

TEST(a_range_to_pin_must_be_whole_pages_of_a_mapped_region)
{
	const unsigned int requests[] = { ASHMEM_PIN, ASHMEM_UNPIN, ASHMEM_GET_PIN_STATUS };
	const int unmapped = new_region(PAGE), fd = mapped_region(PAGE + 1);

	for (size_t i = 0; i < ARRAY_LENGTH(requests); i++) {
		EXPECT_EQ(EINVAL, error_of(on_pages(unmapped, requests[i], 0, 0)));
		EXPECT_EQ(EINVAL, error_of(on_bytes(fd, requests[i], 1, PAGE)));
		EXPECT_EQ(EINVAL, error_of(on_bytes(fd, requests[i], 0, PAGE + 1)));
		EXPECT_EQ(EINVAL, error_of(on_pages(fd, requests[i], 1, 2)));
		EXPECT_EQ(EINVAL, error_of(on_pages(fd, requests[i], 3, 0)));
		EXPECT_EQ(EINVAL, error_of(on_bytes(fd, requests[i], PAGE, -PAGE)));
		EXPECT_EQ(0, error_of(on_pages(fd, requests[i], 2, 0)));
	}
	EXPECT_STREQ("pp", pins_of(fd, 2));
}

TEST(pinning_keeps_its_books_page_by_page)
{
	const int fd = mapped_region(7 * PAGE + 1);

	EXPECT_EQ(ASHMEM_NOT_PURGED, on_pages(fd, ASHMEM_PIN, 0, 0));
	EXPECT_EQ(ASHMEM_IS_PINNED, on_pages(fd, ASHMEM_GET_PIN_STATUS, 0, 0));
	EXPECT_EQ(0, on_pages(fd, ASHMEM_UNPIN, 1, 2));
	EXPECT_EQ(0, on_pages(fd, ASHMEM_UNPIN, 2, 3));
	EXPECT_EQ(0, on_pages(fd, ASHMEM_UNPIN, 6, 0));
	EXPECT_STREQ("puuuupuu", pins_of(fd, 8));
	EXPECT_EQ(ASHMEM_NOT_PURGED, on_pages(fd, ASHMEM_PIN, 2, 2));
	EXPECT_STREQ("puppupuu", pins_of(fd, 8));
	EXPECT_EQ(ASHMEM_IS_PINNED, on_pages(fd, ASHMEM_GET_PIN_STATUS, 2, 2));
	EXPECT_EQ(ASHMEM_IS_UNPINNED, on_pages(fd, ASHMEM_GET_PIN_STATUS, 2, 3));
	EXPECT_EQ(ASHMEM_NOT_PURGED, on_pages(fd, ASHMEM_PIN, 0, 0));
	EXPECT_STREQ("pppppppp", pins_of(fd, 8));
}

TEST(the_rest_reaches_pages_that_no_range_can_name)
{
	const int fd = mapped_region(SIZE_MAX >> (sizeof(size_t) > 4 ? 2 : 0));
	const __u32 last = -PAGE;

	ASSERT_EQ(0, on_bytes(fd, ASHMEM_UNPIN, last, 0));
	EXPECT_EQ(ASHMEM_IS_PINNED, on_bytes(fd, ASHMEM_GET_PIN_STATUS, 0, last));
	EXPECT_EQ(ASHMEM_IS_UNPINNED, on_bytes(fd, ASHMEM_GET_PIN_STATUS, last, PAGE));
	if (sizeof(size_t) > 4) {
		ASSERT_EQ(0, on_bytes(fd, ASHMEM_PIN, last, last));
		EXPECT_EQ(ASHMEM_IS_PINNED, on_bytes(fd, ASHMEM_GET_PIN_STATUS, last, last));
		EXPECT_EQ(ASHMEM_IS_UNPINNED, on_bytes(fd, ASHMEM_GET_PIN_STATUS, last, 0));
	}
	ASSERT_EQ(0, on_bytes(fd, ASHMEM_PIN, last, 0));
	EXPECT_EQ(ASHMEM_IS_PINNED, on_bytes(fd, ASHMEM_GET_PIN_STATUS, 0, 0));
}

TEST(a_purge_is_for_root_and_loses_nothing)
{
	const int fd = new_region(PAGE);
	char *map = memset(map_region(fd, PAGE, READ_WRITE, MAP_SHARED), 'a', PAGE);

	ASSERT_EQ(0, on_pages(fd, ASHMEM_UNPIN, 0, 0));
	EXPECT_EQ(0, ioctl(fd, ASHMEM_PURGE_ALL_CACHES));
	EXPECT_EQ(ASHMEM_NOT_PURGED, on_pages(fd, ASHMEM_PIN, 0, 0));
	EXPECT_TRUE(is_all(map, PAGE, 'a'));
	ASSERT_EQ(0, setuid(USER));
	EXPECT_EQ(EPERM, error_of(ioctl(fd, ASHMEM_PURGE_ALL_CACHES)));
}

/* The kernel charges in batches, so these allow for a MiB or so. */
TEST(a_page_is_charged_once_from_its_first_use_until_the_region_goes)
{
	const int kinds[] = { MAP_SHARED, MAP_PRIVATE };

	enter_cgroup();
	for (size_t i = 0; i < ARRAY_LENGTH(kinds); i++) {
		const int fd = new_region(256 * MIB);
		char *map = map_region(fd, 256 * MIB, READ_WRITE, kinds[i]);

		EXPECT_LT(charged(), 2 * MIB);
		ASSERT_EQ(0, madvise(map, 8 * MIB, MADV_POPULATE_WRITE));
		EXPECT_GE(charged(), 8 * MIB);
		EXPECT_LT(charged(), 12 * MIB);
		close(fd);
		munmap(map, 256 * MIB);
		EXPECT_TRUE(eventually(charged() < 2 * MIB));
	}
}

TEST(the_books_of_pinning_are_charged_and_bounded)
{
	const size_t size = 1UL << 31, count = 128, bits = count * (size / PAGE);
	long before;

	enter_cgroup();
	before = charged();
	for (size_t i = 0; i < count; i++)
		ASSERT_EQ(0, on_pages(mapped_region(size), ASHMEM_UNPIN, 0, 0));
	EXPECT_GT(charged() - before, bits / 8 / 2);
	EXPECT_LT(charged() - before, bits / 8 + 2 * MIB);
}

TEST_F(pair, a_region_passes_through_binder_with_its_contents_and_its_mask)
{
	const int fd = open_file(client, "/dev/ashmem", O_RDWR);
	const __s64 *own = ARGUMENTS(PAGE, READ_WRITE, MAP_SHARED, fd);
	__s64 written, seen;
	int received;

	ASSERT_EQ(0, remote(client, SYS_ioctl, fd, ASHMEM_SET_SIZE, PAGE));
	written = must(carry_out(client, ORDER_MAP, own));
	ASSERT_EQ(0, remote(client, SYS_ioctl, fd, ASHMEM_SET_PROT_MASK, PROT_READ));
	become_user(server, USER);
	call(client, 0, 0, with_fd(fd));
	READS(server, BR_TRANSACTION);
	received = received_object(server, 0).fd.fd;
	ASSERT_EQ(0, remote(client, SYS_close, fd));

	EXPECT_EQ(PAGE, remote(server, SYS_ioctl, received, ASHMEM_GET_SIZE));
	EXPECT_EQ(-EPERM, carry_out(server, ORDER_MAP,
				    ARGUMENTS(PAGE, READ_WRITE, MAP_SHARED, received)));
	seen = must(carry_out(server, ORDER_MAP, ARGUMENTS(PAGE, PROT_READ, MAP_SHARED, received)));
	must(carry_out(client, ORDER_COPY, ARGUMENTS(written, share_text("pixels"), 7)));
	kill_process(client);
	EXPECT_STREQ("pixels", peek(server, seen, 7));
}
