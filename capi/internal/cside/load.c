/* Loading and dumping chunks. */
#include <errno.h>
#include <stdlib.h>

#include "core.h"

/* Bytes in C's heap. Readers and writers may use the stack, so nothing can be kept there. */
struct bytes {
	char *start;
	size_t length, size;
};

static bool reserve(struct bytes *b, size_t more) {
	if (more <= b->size - b->length)
		return true;
	size_t size = b->length + more + b->size;
	char *start = more < SIZE_MAX / 4 ? realloc(b->start, size) : NULL;
	if (start != NULL)
		*b = (struct bytes){start, b->length, size};
	return start != NULL;
}

/* A load is the text of a chunk, or where that comes from. */
struct load {
	const char *name, *mode;
	struct bytes text;
	lua_Reader reader;
	void *data;
	const char *path; /* NULL for standard input */
	FILE *file;
	int status;
};

/* A script may start with a byte order mark and a line with #. */
static void compile(lua_State *L, struct load *load, const char *name, bool is_script) {
	load->status = (int)ask(L, OpLoad, .Values = {value_of(is_script ? TagTrue : TagFalse, 0)},
	                        .Args = {(intptr_t)load->text.start, (int64_t)load->text.length, (intptr_t)(name != NULL ? name : "?"),
	                                 (intptr_t)(load->mode != NULL ? load->mode : "bt")});
}

/* protect runs a step of a load, and returns its status. It leaves the function or the error on the stack. */
static int protect(lua_State *L, void (*body)(lua_State *L, void *load), struct load *load) {
	int top = lua_gettop(L);
	if (luajitgo_try(L, body, load))
		return load->status;
	struct value error = L->Shared->Error;
	thread_of(L)->Top = thread_of(L)->Base + top;
	push(L, error);
	return (int)ask(L, OpStatus, .Values = {error});
}

static void load_buffer(lua_State *L, void *data) {
	struct load *load = data;
	compile(L, load, load->name, false);
}

int luaL_loadbufferx(lua_State *L, const char *bytes, size_t size, const char *name, const char *mode) {
	return protect(L, load_buffer, &(struct load){.name = name, .mode = mode, .text = {(char *)bytes, size, size}});
}

int luaL_loadstring(lua_State *L, const char *text) { return luaL_loadbuffer(L, text, strlen(text), text); }

static void load_pieces(lua_State *L, void *data) {
	struct load *load = data;
	const char *piece;
	size_t size = 0;
	while ((piece = load->reader(L, load->data, &size)) != NULL && size > 0) {
		if (!reserve(&load->text, size))
			luajitgo_raise_memory(L);
		memcpy(load->text.start + load->text.length, piece, size);
		load->text.length += size;
	}
	compile(L, load, load->name, false);
}

LUA_API int lua_loadx(lua_State *L, lua_Reader reader, void *data, const char *name, const char *mode) {
	struct load load = {.name = name, .mode = mode, .reader = reader, .data = data};
	int status = protect(L, load_pieces, &load);
	free(load.text.start);
	return status;
}

/* Lua 5.1's has no mode. */
int lua_load(lua_State *L, lua_Reader reader, void *data, const char *name, const char *mode) {
	return lua_loadx(L, reader, data, name, is_51(L) ? NULL : mode);
}

static void load_file(lua_State *L, void *data) {
	enum { MaxScript = INT_MAX };
	struct load *load = data;
	load->file = load->path != NULL ? fopen(load->path, "rbe") : stdin;
	while (load->file != NULL && !feof(load->file) && !ferror(load->file)) {
		if (load->text.length > MaxScript || !reserve(&load->text, BUFSIZ))
			luajitgo_raise_memory(L);
		load->text.length += fread(load->text.start + load->text.length, 1, load->text.size - load->text.length, load->file);
	}
	if (load->file == NULL || ferror(load->file)) {
		const char *reason = strerror(errno);
		lua_pushfstring(L, "cannot %s %s: %s", load->file == NULL ? "open" : "read", load->path != NULL ? load->path : "stdin", reason);
		load->status = LUA_ERRFILE;
		return;
	}
	compile(L, load, load->path != NULL ? lua_pushfstring(L, "@%s", load->path) : lua_pushliteral(L, "=stdin"), true);
	lua_remove(L, -2);
}

int luaL_loadfilex(lua_State *L, const char *path, const char *mode) {
	struct load load = {.mode = mode, .path = path};
	int status = protect(L, load_file, &load);
	if (path != NULL && load.file != NULL)
		fclose(load.file);
	free(load.text.start);
	return status;
}

struct dump {
	lua_Writer writer;
	void *data;
	struct bytes chunk;
	int status;
};

/* Lua 5.5 ends with a call that has no bytes. */
static void write_chunk(lua_State *L, void *data) {
	struct dump *dump = data;
	dump->status = dump->writer(L, dump->chunk.start, dump->chunk.length, dump->data);
	if (dump->status == 0 && version_of(L) >= Lua55)
		dump->status = dump->writer(L, NULL, 0, dump->data);
}

int lua_dump(lua_State *L, lua_Writer writer, void *data, int strip) {
	struct dump dump = {.writer = writer, .data = data};
	int top = lua_gettop(L);
	if (peek(L, 1).Tag != TagClosure)
		return 1;
	ask(L, OpDump, .Values = {peek(L, 1)}, .Args = {!is_51(L) && strip});
	const char *bytes = lua_tolstring(L, -1, &(size_t){0});
	size_t length = lua_rawlen(L, -1);
	if (!reserve(&dump.chunk, length))
		luajitgo_raise_memory(L);
	memcpy(dump.chunk.start, bytes, length);
	dump.chunk.length = length;
	drop(L, 1);

	bool returned = luajitgo_try(L, write_chunk, &dump);
	free(dump.chunk.start);
	if (!returned)
		luajitgo_raise(L, L->Shared->Error);
	if (version_of(L) >= Lua55)
		lua_settop(L, top);
	return dump.status;
}
