// SPDX-License-Identifier: GPL-2.0
/* A region made read-only stays so, for root too. Each test tries one way to change it. */
#include <linux/falloc.h>
#include <linux/userfaultfd.h>
#include <sys/sendfile.h>
#include <sys/uio.h>

#include "regions.h"

#define SIZE (2 * PAGE)

/* The first page is all 'a', and the second a hole. @writer was mapped before the mask shrank. */
FIXTURE(sealed) {
	int fd;
	char *writer, *map;
};

FIXTURE_SETUP(sealed)
{
	self->fd = new_region(SIZE);
	self->writer = memset(map_region(self->fd, SIZE, READ_WRITE, MAP_SHARED), 'a', PAGE);
	ASSERT_EQ(0, ioctl(self->fd, ASHMEM_SET_PROT_MASK, PROT_READ));
	self->map = map_region(self->fd, SIZE, PROT_READ, MAP_SHARED);
}

FIXTURE_TEARDOWN(sealed)
{
	char *bytes = malloc(SIZE + 1);

	ASSERT_EQ(SIZE, pread(self->fd, bytes, SIZE + 1, 0));
	EXPECT_TRUE(is_all(bytes, PAGE, 'a'));
	EXPECT_TRUE(is_all(bytes + PAGE, PAGE, 0));
}

TEST_F(sealed, an_earlier_mapping_can_still_write)
{
	self->writer[0] = 'b';
	EXPECT_EQ('b', self->map[0]);
	self->writer[0] = 'a';
}

TEST_F(sealed, not_by_a_new_mapping_or_a_wider_mask)
{
	EXPECT_EQ(EINVAL, error_of(ioctl(self->fd, ASHMEM_SET_PROT_MASK, READ_WRITE)));
	EXPECT_EQ(EPERM, map_error(self->fd, SIZE, READ_WRITE, MAP_SHARED, 0));
	EXPECT_EQ(EPERM, map_error(self->fd, SIZE, PROT_WRITE, MAP_SHARED_VALIDATE, 0));
}

TEST_F(sealed, not_by_mprotect_of_a_mapping_or_of_its_copy)
{
	char *copy = mremap(self->map, 0, SIZE, MREMAP_MAYMOVE);

	ASSERT_NE(MAP_FAILED, copy);
	EXPECT_EQ(EACCES, error_of(mprotect(self->map, SIZE, READ_WRITE)));
	EXPECT_EQ(EACCES, error_of(mprotect(copy, PAGE, READ_WRITE)));
}

TEST_F(sealed, not_by_remap_file_pages)
{
	EXPECT_EQ(ENODEV, error_of(remap_file_pages(self->map, SIZE, 0, 0, 0)));
	EXPECT_EQ(EACCES, error_of(mprotect(self->map, SIZE, READ_WRITE)));
	EXPECT_EQ('a', self->map[0]);
}

TEST_F(sealed, not_by_madvise)
{
	EXPECT_EQ(EACCES, error_of(madvise(self->map, SIZE, MADV_REMOVE)));
	EXPECT_EQ(EINVAL, error_of(madvise(self->map, SIZE, MADV_FREE)));
	EXPECT_EQ(EINVAL, error_of(madvise(self->map, SIZE, MADV_POPULATE_WRITE)));
	EXPECT_EQ(0, error_of(madvise(self->map, SIZE, MADV_DONTNEED)));
}

TEST_F(sealed, not_by_a_debuggers_writes)
{
	const struct iovec from = { .iov_base = "b", .iov_len = 1 };
	const struct iovec to = { .iov_base = self->map, .iov_len = 1 };
	const int memory = open("/proc/self/mem", O_RDWR);

	EXPECT_EQ(1, pwrite(memory, "a", 1, (uintptr_t)self->writer));
	EXPECT_EQ(EIO, error_of(pwrite(memory, "b", 1, (uintptr_t)self->map)));
	EXPECT_EQ(EFAULT, error_of(process_vm_writev(getpid(), &from, 1, &to, 1, 0)));
}

TEST_F(sealed, not_by_filling_a_hole_through_userfaultfd)
{
	struct uffdio_register hole = {
		.range = { .start = (uintptr_t)self->map + PAGE, .len = PAGE },
		.mode = UFFDIO_REGISTER_MODE_MISSING,
	};
	const int uffd = syscall(SYS_userfaultfd, 0);

	ASSERT_EQ(0, ioctl(uffd, UFFDIO_API, &(struct uffdio_api){ .api = UFFD_API }));
	/* EINVAL is for a mapping that is VM_MIXEDMAP. */
	ASSERT_EQ(-1, ioctl(uffd, UFFDIO_REGISTER, &hole));
	EXPECT_TRUE(errno == EPERM || errno == EINVAL);
	hole.range.start = (uintptr_t)self->writer + PAGE;
	EXPECT_EQ(0, ioctl(uffd, UFFDIO_REGISTER, &hole));
	close(uffd);
}

TEST_F(sealed, not_by_writing_to_the_fd)
{
	const int punch = FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE;

	EXPECT_EQ(EINVAL, error_of(write(self->fd, "b", 1)));
	EXPECT_EQ(EINVAL, error_of(sendfile(self->fd, open("/init", O_RDONLY), NULL, 1)));
	EXPECT_EQ(EINVAL, error_of(ftruncate(self->fd, 0)));
	EXPECT_EQ(ENODEV, error_of(fallocate(self->fd, punch, 0, PAGE)));
}

TEST_F(sealed, not_by_opening_the_fd_again)
{
	const int other = open(text("/proc/self/fd/%d", self->fd), O_RDWR);

	ASSERT_EQ(0, ioctl(other, ASHMEM_SET_SIZE, SIZE));
	memset(map_region(other, SIZE, READ_WRITE, MAP_SHARED), 'b', SIZE);
}

TEST_F(sealed, not_by_opening_the_backing_file_to_write)
{
	const char *path = map_file(self->map, SIZE);

	EXPECT_EQ(ETXTBSY, error_of(open(path, O_RDWR)));
	EXPECT_EQ(ETXTBSY, error_of(open(path, O_WRONLY | O_APPEND)));
	EXPECT_EQ(ETXTBSY, error_of(open(path, O_RDONLY | O_TRUNC)));
	EXPECT_EQ(ETXTBSY, error_of(truncate(path, 0)));
}

TEST_F(sealed, not_through_the_backing_file_opened_to_read)
{
	const int punch = FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE;
	const int file = open(map_file(self->map, SIZE), O_RDONLY);
	char *map = map_region(file, SIZE, PROT_READ, MAP_SHARED);

	EXPECT_EQ(EACCES, error_of(mprotect(map, SIZE, READ_WRITE)));
	EXPECT_EQ(EINVAL, error_of(ftruncate(file, 0)));
	EXPECT_EQ(EBADF, error_of(fallocate(file, punch, 0, PAGE)));
	EXPECT_EQ(ETXTBSY, error_of(open(text("/proc/self/fd/%d", file), O_RDWR)));
	memset(map_region(file, SIZE, READ_WRITE, MAP_PRIVATE), 'b', SIZE);
}

TEST(the_backing_file_stays_shut_once_the_region_has_gone)
{
	const int fd = new_region(PAGE);
	char *map = map_region(fd, PAGE, PROT_READ, MAP_SHARED);
	const int file = open(map_file(map, PAGE), O_PATH);

	munmap(map, PAGE);
	close(fd);
	EXPECT_EQ(ETXTBSY, error_of(open(text("/proc/self/fd/%d", file), O_RDWR)));
}

TEST_F(sealed, not_through_a_private_mapping)
{
	char *map = map_region(self->fd, SIZE, PROT_READ, MAP_PRIVATE);
	const char *path = map_file(map, SIZE);
	char byte;

	EXPECT_TRUE(is_all(map, SIZE, 0));
	EXPECT_EQ(EINVAL, error_of(remap_file_pages(map, SIZE, 0, 0, 0)));
	EXPECT_EQ(EACCES, error_of(madvise(map, SIZE, MADV_REMOVE)));
	EXPECT_EQ(ETXTBSY, error_of(open(path, O_RDWR)));
	EXPECT_EQ(0, read(open(path, O_RDONLY), &byte, 1));
}

TEST(a_region_that_is_open_to_read_only_gives_no_writable_mapping)
{
	const int fd = open("/dev/ashmem", O_RDONLY);
	char *map;

	ASSERT_EQ(0, ioctl(fd, ASHMEM_SET_SIZE, PAGE));
	EXPECT_EQ(EACCES, map_error(fd, PAGE, READ_WRITE, MAP_SHARED, 0));
	map = map_region(fd, PAGE, PROT_READ, MAP_SHARED);
	EXPECT_TRUE(is_all(map, PAGE, 0));
	EXPECT_EQ(EACCES, error_of(mprotect(map, PAGE, READ_WRITE)));
}
