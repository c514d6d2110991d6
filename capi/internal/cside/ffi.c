/*
 * The FFI's calls and callbacks. Go decides which register takes what, so this only
 * moves all of them between the processor and a struct frame.
 */
#include <errno.h>

#include "core.h"

#if defined(__ELF__) && (defined(__x86_64__) || defined(__aarch64__))

#define TEXT(x) #x
#define EXPANDED(x) TEXT(x)
#define BEGIN(name) ".pushsection .text\n.p2align 4\n.globl " #name "\n.hidden " #name "\n.type " #name ", %function\n" #name ":\n.cfi_startproc\n"
#define END(name) ".cfi_endproc\n.size " #name ", .-" #name "\n.popsection\n"

_Static_assert(offsetof(struct frame, Floats) == 64 && offsetof(struct frame, Indirect) == 128 &&
	offsetof(struct frame, Stack) == 136 && offsetof(struct frame, StackWords) == 144 && sizeof(struct frame) == 160, "the code below");

/* Each callback is StubSize bytes, and goes to luajitgo_called_back with its number. */
enum { StubSize = 16 };
void luajitgo_enter(uintptr_t function, struct frame *frame);
extern const char luajitgo_stubs[];

#ifdef __x86_64__
__asm__(BEGIN(luajitgo_enter)
	"push %rbp\n.cfi_def_cfa_offset 16\n.cfi_offset %rbp, -16\n"
	"mov %rsp, %rbp\n.cfi_def_cfa_register %rbp\n"
	"push %rbx\n.cfi_offset %rbx, -24\n"
	"mov %rdi, %r11\n mov %rsi, %rbx\n"
	"mov 144(%rbx), %rcx\n mov 136(%rbx), %rsi\n"
	"lea (,%rcx,8), %rax\n sub %rax, %rsp\n and $-16, %rsp\n"
	"jmp 2f\n"
	"1: mov (%rsi,%rcx,8), %rax\n mov %rax, (%rsp,%rcx,8)\n"
	"2: sub $1, %rcx\n jns 1b\n"
	"mov (%rbx), %rdi\n mov 8(%rbx), %rsi\n mov 16(%rbx), %rdx\n mov 24(%rbx), %rcx\n mov 32(%rbx), %r8\n mov 40(%rbx), %r9\n"
	".irp n, 0,1,2,3,4,5,6,7\n movq 64+8*\\n(%rbx), %xmm\\n\n.endr\n"
	"mov $8, %eax\n" /* a variadic function then saves all of those */
	"call *%r11\n"
	"mov %rax, (%rbx)\n mov %rdx, 8(%rbx)\n movq %xmm0, 64(%rbx)\n movq %xmm1, 72(%rbx)\n"
	"mov -8(%rbp), %rbx\n leave\n.cfi_def_cfa %rsp, 8\n ret\n"
	END(luajitgo_enter)
	BEGIN(luajitgo_stubs)
	".set .Lnumber, 0\n.rept " EXPANDED(Callbacks) "\n"
	"endbr64\n mov $.Lnumber, %eax\n jmp 1f\n.p2align 4\n.set .Lnumber, .Lnumber+1\n.endr\n"
	"1: sub $168, %rsp\n.cfi_adjust_cfa_offset 168\n"
	"mov %rdi, (%rsp)\n mov %rsi, 8(%rsp)\n mov %rdx, 16(%rsp)\n mov %rcx, 24(%rsp)\n mov %r8, 32(%rsp)\n mov %r9, 40(%rsp)\n"
	".irp n, 0,1,2,3,4,5,6,7\n movq %xmm\\n, 64+8*\\n(%rsp)\n.endr\n"
	"lea 176(%rsp), %rdi\n mov %rdi, 136(%rsp)\n"
	"mov %eax, %edi\n mov %rsp, %rsi\n call luajitgo_called_back\n"
	"mov (%rsp), %rax\n movq 64(%rsp), %xmm0\n"
	"add $168, %rsp\n.cfi_adjust_cfa_offset -168\n ret\n"
	END(luajitgo_stubs));
#else
/* "hint 34" marks the target of an indirect call, where branches are checked. */
__asm__(BEGIN(luajitgo_enter)
	"hint 34\n stp x29, x30, [sp, -32]!\n.cfi_def_cfa_offset 32\n.cfi_offset 29, -32\n.cfi_offset 30, -24\n"
	"mov x29, sp\n.cfi_def_cfa_register 29\n"
	"str x19, [sp, 16]\n.cfi_offset 19, -16\n"
	"mov x16, x0\n mov x19, x1\n"
	"ldp x9, x10, [x19, 136]\n"
	"sub x11, x29, x10, lsl 3\n and sp, x11, -16\n"
	"b 2f\n"
	"1: ldr x11, [x9, x10, lsl 3]\n str x11, [sp, x10, lsl 3]\n"
	"2: subs x10, x10, 1\n b.pl 1b\n"
	"ldp x0, x1, [x19]\n ldp x2, x3, [x19, 16]\n ldp x4, x5, [x19, 32]\n ldp x6, x7, [x19, 48]\n"
	"ldp d0, d1, [x19, 64]\n ldp d2, d3, [x19, 80]\n ldp d4, d5, [x19, 96]\n ldp d6, d7, [x19, 112]\n"
	"ldr x8, [x19, 128]\n"
	"blr x16\n"
	"stp x0, x1, [x19]\n stp d0, d1, [x19, 64]\n stp d2, d3, [x19, 80]\n"
	"mov sp, x29\n ldr x19, [sp, 16]\n ldp x29, x30, [sp], 32\n.cfi_def_cfa sp, 0\n ret\n"
	END(luajitgo_enter)
	BEGIN(luajitgo_stubs)
	".set .Lnumber, 0\n.rept " EXPANDED(Callbacks) "\n"
	"hint 34\n mov w9, .Lnumber\n b 1f\n.p2align 4\n.set .Lnumber, .Lnumber+1\n.endr\n"
	"1: stp x29, x30, [sp, -176]!\n.cfi_def_cfa_offset 176\n.cfi_offset 29, -176\n.cfi_offset 30, -168\n mov x29, sp\n"
	"stp x0, x1, [sp, 16]\n stp x2, x3, [sp, 32]\n stp x4, x5, [sp, 48]\n stp x6, x7, [sp, 64]\n"
	"stp d0, d1, [sp, 80]\n stp d2, d3, [sp, 96]\n stp d4, d5, [sp, 112]\n stp d6, d7, [sp, 128]\n"
	"add x0, sp, 176\n str x0, [sp, 16+136]\n"
	"mov w0, w9\n add x1, sp, 16\n bl luajitgo_called_back\n"
	"ldr x0, [sp, 16]\n ldr d0, [sp, 80]\n"
	"ldp x29, x30, [sp], 176\n.cfi_def_cfa_offset 0\n ret\n"
	END(luajitgo_stubs));
#endif

static struct {
	struct shared *shared;
	int slot;
} owners[Callbacks];

/* A callback runs on whichever thread of its state last went into C. */
__attribute__((used, visibility("hidden"))) void luajitgo_called_back(int number, struct frame *frame) {
	struct shared *shared = owners[number].shared;
	frame->Errno = errno;
	ask(&shared->Context->Running->State, OpCallBack, .Args = {owners[number].slot, (intptr_t)frame});
	errno = (int)frame->Errno;
}

uintptr_t luajitgo_give_callback(int number, uintptr_t shared, int slot) {
	owners[number].shared = (struct shared *)shared;
	owners[number].slot = slot;
	return (uintptr_t)luajitgo_stubs + (uintptr_t)number * StubSize;
}

void luajitgo_call_foreign(uintptr_t function, struct frame *frame) {
	errno = (int)frame->Errno;
	luajitgo_enter(function, frame);
	frame->Errno = errno;
}

bool luajitgo_has_ffi(void) { return true; }

#else

uintptr_t luajitgo_give_callback(int number, uintptr_t shared, int slot) { return (void)number, (void)shared, (void)slot, 0; }
void luajitgo_call_foreign(uintptr_t function, struct frame *frame) { (void)function, (void)frame; }
bool luajitgo_has_ffi(void) { return false; }

#endif
