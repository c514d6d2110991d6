/* C's streams, for the files of the io library that C shares. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "core.h"

static int64_t unless_failed(bool failed, int64_t result) { return failed ? -(errno != 0 ? errno : EIO) : result; }

uintptr_t luajitgo_standard_file(int descriptor) {
	return (uintptr_t)(descriptor == STDIN_FILENO ? stdin : descriptor == STDOUT_FILENO ? stdout : stderr);
}

/* luajitgo_adopt_file returns a stream on a copy of a descriptor. Go makes pipes non-blocking, which C does not expect. */
int64_t luajitgo_adopt_file(int descriptor, const char *mode) {
	int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
	FILE *file = copy >= 0 ? fdopen(copy, mode) : NULL;
	int64_t result = unless_failed(file == NULL, (intptr_t)file);
	if (file != NULL)
		fcntl(copy, F_SETFL, fcntl(copy, F_GETFL) & ~O_NONBLOCK);
	else if (copy >= 0)
		close(copy);
	return result;
}

/* has_input reports whether a read surely needs no system call. */
static bool has_input(FILE *file) {
#ifdef __GLIBC__
	return file->_IO_read_ptr < file->_IO_read_end;
#else
	(void)file;
	return false;
#endif
}

/* It waits for one byte at most, and stops after a line, since Go gives back what it does not use. */
int64_t luajitgo_read_file(uintptr_t address, char *bytes, size_t size) {
	FILE *file = (FILE *)address;
	size_t length = 0;
	flockfile(file);
	clearerr(file);
	for (int c; length < size && (c = getc_unlocked(file)) != EOF;) {
		bytes[length++] = (char)c;
		if (c == '\n' || !has_input(file))
			break;
	}
	int64_t result = unless_failed(length == 0 && ferror(file), (int64_t)length);
	funlockfile(file);
	return result;
}

void luajitgo_unread_file(uintptr_t file, const char *bytes, size_t size) {
	while (size > 0)
		ungetc((unsigned char)bytes[--size], (FILE *)file);
}

int64_t luajitgo_write_file(uintptr_t file, const char *bytes, size_t size) {
	return unless_failed(fwrite(bytes, 1, size, (FILE *)file) != size, (int64_t)size);
}

int64_t luajitgo_seek_file(uintptr_t file, int64_t offset, int whence) {
	off_t position = fseeko((FILE *)file, offset, whence) == 0 ? ftello((FILE *)file) : -1;
	return unless_failed(position < 0, position);
}

int64_t luajitgo_flush_file(uintptr_t file) { return unless_failed(fflush((FILE *)file) != 0, 0); }
int64_t luajitgo_buffer_file(uintptr_t file, int mode) { return unless_failed(setvbuf((FILE *)file, NULL, mode, BUFSIZ) != 0, 0); }
int64_t luajitgo_close_file(uintptr_t file) { return unless_failed(fclose((FILE *)file) != 0, 0); }

/* C code closes a file by clearing its closef, and then calling what that was. */
static int close_shared_file(lua_State *L) {
	luaL_Stream *stream = luaL_checkudata(L, 1, LUA_FILEHANDLE);
	stream->closef = close_shared_file;
	lua_settop(L, 1);
	lua_getfield(L, 1, "close");
	lua_insert(L, 1);
	lua_call(L, 1, LUA_MULTRET);
	return lua_gettop(L);
}

uintptr_t luajitgo_file_closer(void) { return (uintptr_t)close_shared_file; }
