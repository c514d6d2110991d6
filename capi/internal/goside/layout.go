//go:build cgo && unix

package goside

import (
	"unsafe"

	"github.com/luajitgo/luajitgo/capi/internal/cside"
	"github.com/luajitgo/luajitgo/gcrt"
	"github.com/luajitgo/luajitgo/internal/number"
)

// same has an element only at zero. A line below fails to compile if cside/heap.h or
// cside/protocol.h no longer agrees with Go: change it to match.
var same [1]struct{}

var (
	_ = same[cside.TagInt-gcrt.TagInt]
	_ = same[cside.TagLight-gcrt.TagLight]
	_ = same[cside.TagString-gcrt.TagString]
	_ = same[cside.TagNative-gcrt.TagNative]
	_ = same[cside.TagThread-gcrt.TagThread]
	_ = same[cside.NumTags-gcrt.NumTags]
	_ = same[cside.Armed-gcrt.Armed]
	_ = same[cside.LogValues-gcrt.LogValues]
	_ = same[cside.LogObject-gcrt.LogObject]
	_ = same[cside.MaxShort-gcrt.MaxShort]
	_ = same[cside.ThreadSuspended-gcrt.ThreadSuspended]
	_ = same[cside.ThreadFailed-gcrt.ThreadFailed]
	_ = same[cside.InterruptCollect-gcrt.InterruptCollect]
	_ = same[cside.SparingStrings-gcrt.SparingStrings]
	_ = same[cside.BlockSize-gcrt.BlockSize]
	_ = same[cside.MaxInlineBlock-gcrt.MaxInlineBlock]
	_ = same[cside.GroupSlots-gcrt.GroupSlots]
	_ = same[cside.SegmentGroups-gcrt.SegmentGroups]
	_ = same[cside.Mixed-gcrt.Mixed]
	_ = same[cside.MaxTagged-gcrt.MaxTagged]
	_ = same[cside.MaxSlots-gcrt.MaxSlots]
	_ = same[cside.MaxInlineSlots-gcrt.MaxInlineSlots]
	_ = same[cside.MaxInlineElements-gcrt.MaxInlineElements]
	_ = same[cside.HashShift-gcrt.HashShift]
	_ = same[cside.HashMultiplier-gcrt.HashMultiplier]
	_ = same[cside.Sparse-gcrt.Sparse]
	_ = same[cside.UsedAsMeta-gcrt.UsedAsMeta]
	_ = same[cside.SharedMeta-gcrt.SharedMeta]
	_ = same[cside.EmptyShape-gcrt.EmptyShape]
	_ = same[cside.DictShape-gcrt.DictShape]
	_ = same[cside.VeiledShape-gcrt.VeiledShape]
	_ = same[cside.Watched-gcrt.Watched]
	_ = same[cside.EventIndex-gcrt.EventIndex]
	_ = same[cside.EventGC-gcrt.EventGC]
	_ = same[cside.MaxDual-number.MaxDual]

	_ = same[unsafe.Offsetof(cside.Value{}.Tag)-unsafe.Offsetof(gcrt.Value{}.Tag)]
	_ = same[unsafe.Sizeof(cside.Value{})-unsafe.Sizeof(gcrt.Value{})]

	_ = same[unsafe.Offsetof(cside.String{}.IsPrefix)-uintptr(gcrt.StringIsPrefix)]
	_ = same[unsafe.Offsetof(cside.String{}.Hash)-uintptr(gcrt.StringHash)]
	_ = same[unsafe.Offsetof(cside.String{}.Len)-uintptr(gcrt.StringLen)]
	_ = same[unsafe.Sizeof(cside.String{})-unsafe.Sizeof(gcrt.String{})]

	_ = same[unsafe.Offsetof(cside.Table{}.Cells)-uintptr(gcrt.TableCells)]
	_ = same[unsafe.Offsetof(cside.Table{}.Kind)-unsafe.Offsetof(gcrt.Table{}.Kind)]
	_ = same[unsafe.Offsetof(cside.Table{}.Flags)-unsafe.Offsetof(gcrt.Table{}.Flags)]
	_ = same[unsafe.Offsetof(cside.Table{}.Shape)-unsafe.Offsetof(gcrt.Table{}.Shape)]
	_ = same[unsafe.Offsetof(cside.Table{}.Meta)-unsafe.Offsetof(gcrt.Table{}.Meta)]
	_ = same[unsafe.Offsetof(cside.Table{}.Slots)-unsafe.Offsetof(gcrt.Table{}.Slots)]
	_ = same[unsafe.Offsetof(cside.Table{}.Array)-unsafe.Offsetof(gcrt.Table{}.Array)]
	_ = same[unsafe.Offsetof(cside.Table{}.Len)-unsafe.Offsetof(gcrt.Table{}.Len)]
	_ = same[unsafe.Offsetof(cside.Table{}.Cap)-unsafe.Offsetof(gcrt.Table{}.Cap)]
	_ = same[unsafe.Offsetof(cside.Table{}.SlotCap)-unsafe.Offsetof(gcrt.Table{}.SlotCap)]
	_ = same[unsafe.Sizeof(cside.Table{})-unsafe.Sizeof(gcrt.Table{})]

	_ = same[unsafe.Offsetof(cside.Entry{}.Key)-uintptr(gcrt.EntryKey)]
	_ = same[unsafe.Offsetof(cside.Entry{}.Bits)-uintptr(gcrt.EntryValue)]
	_ = same[unsafe.Offsetof(cside.Entry{}.KeyTag)-uintptr(gcrt.EntryKeyTag)]
	_ = same[unsafe.Offsetof(cside.Entry{}.Tag)-uintptr(gcrt.EntryValueTag)]
	_ = same[unsafe.Offsetof(cside.Entry{}.Next)-uintptr(gcrt.EntryNext)]
	_ = same[unsafe.Offsetof(cside.Dict{}.Used)-uintptr(gcrt.DictUsed)]
	_ = same[unsafe.Offsetof(cside.Dict{}.Cap)-uintptr(gcrt.DictCap)]
	_ = same[unsafe.Offsetof(cside.Lookup{}.Shape)-uintptr(gcrt.LookupShape)]
	_ = same[unsafe.Offsetof(cside.Lookup{}.Slot)-uintptr(gcrt.LookupSlot)]
	_ = same[unsafe.Offsetof(cside.Shape{}.Keys)-uintptr(gcrt.ShapeKeys)]
	_ = same[unsafe.Offsetof(cside.Strings{}.Pivot)-uintptr(gcrt.StringsPivot)]
	_ = same[unsafe.Offsetof(cside.Strings{}.Groups)-uintptr(gcrt.StringsGroups)]
	_ = same[unsafe.Offsetof(cside.Strings{}.Mask)-uintptr(gcrt.StringsMask)]
	_ = same[unsafe.Sizeof(cside.Entry{})-gcrt.EntrySize]
	_ = same[unsafe.Sizeof(cside.Dict{})-gcrt.DictEntries]
	_ = same[unsafe.Sizeof(cside.Lookup{})-gcrt.LookupSize]
	_ = same[unsafe.Sizeof(cside.Shape{})-gcrt.ShapeSize]
	_ = same[unsafe.Sizeof(cside.Internals{})-unsafe.Sizeof(gcrt.Internals{})]
	_ = same[gcrt.BlockMarks]

	_ = same[unsafe.Offsetof(cside.Native{}.NumUpvalues)-unsafe.Offsetof(gcrt.Native{}.NumUpvalues)]
	_ = same[unsafe.Offsetof(cside.Native{}.Code)-unsafe.Offsetof(gcrt.Native{}.Code)]
	_ = same[unsafe.Sizeof(cside.Native{})-unsafe.Sizeof(gcrt.Native{})]

	_ = same[unsafe.Offsetof(cside.Userdata{}.NumValues)-unsafe.Offsetof(gcrt.Userdata{}.NumValues)]
	_ = same[unsafe.Offsetof(cside.CData{}.Word)-unsafe.Offsetof(gcrt.CData{}.Word)]
	_ = same[unsafe.Offsetof(cside.CData{}.Size)-unsafe.Offsetof(gcrt.CData{}.Size)]
	_ = same[unsafe.Offsetof(cside.Userdata{}.Form)-unsafe.Offsetof(gcrt.Userdata{}.Form)]
	_ = same[unsafe.Offsetof(cside.Userdata{}.Handle)-unsafe.Offsetof(gcrt.Userdata{}.Handle)]
	_ = same[unsafe.Offsetof(cside.Userdata{}.Meta)-unsafe.Offsetof(gcrt.Userdata{}.Meta)]
	_ = same[unsafe.Sizeof(cside.Userdata{})-unsafe.Sizeof(gcrt.Userdata{})]

	_ = same[unsafe.Offsetof(cside.Block{}.Size)-unsafe.Offsetof(gcrt.Block{}.Size)]
	_ = same[unsafe.Sizeof(cside.Block{})-unsafe.Sizeof(gcrt.Block{})]

	_ = same[unsafe.Offsetof(cside.Thread{}.Status)-unsafe.Offsetof(gcrt.Thread{}.Status)]
	_ = same[unsafe.Offsetof(cside.Thread{}.HookMask)-unsafe.Offsetof(gcrt.Thread{}.HookMask)]
	_ = same[unsafe.Offsetof(cside.Thread{}.Pinned)-unsafe.Offsetof(gcrt.Thread{}.Pinned)]
	_ = same[unsafe.Offsetof(cside.Thread{}.Stack)-unsafe.Offsetof(gcrt.Thread{}.Stack)]
	_ = same[unsafe.Offsetof(cside.Thread{}.Limit)-unsafe.Offsetof(gcrt.Thread{}.Limit)]
	_ = same[unsafe.Offsetof(cside.Thread{}.Base)-unsafe.Offsetof(gcrt.Thread{}.Base)]
	_ = same[unsafe.Offsetof(cside.Thread{}.Top)-unsafe.Offsetof(gcrt.Thread{}.Top)]
	_ = same[unsafe.Offsetof(cside.Thread{}.Pending)-unsafe.Offsetof(gcrt.Thread{}.Pending)]
	_ = same[unsafe.Offsetof(cside.Thread{}.NumPending)-unsafe.Offsetof(gcrt.Thread{}.NumPending)]
	_ = same[unsafe.Offsetof(cside.Thread{}.Hook)-unsafe.Offsetof(gcrt.Thread{}.Hook)]
	_ = same[unsafe.Offsetof(cside.Thread{}.Error)-unsafe.Offsetof(gcrt.Thread{}.Error)]
	_ = same[unsafe.Offsetof(cside.Thread{}.HookCount)-unsafe.Offsetof(gcrt.Thread{}.HookCount)]
	_ = same[unsafe.Offsetof(cside.Thread{}.HookPeriod)-unsafe.Offsetof(gcrt.Thread{}.HookPeriod)]
	_ = same[unsafe.Offsetof(cside.Thread{}.Detachable)-unsafe.Offsetof(gcrt.Thread{}.Detachable)]
	_ = same[unsafe.Offsetof(cside.Thread{}.Extra)-unsafe.Offsetof(gcrt.Thread{}.Foreign)]
	_ = same[unsafe.Sizeof(cside.Thread{})-unsafe.Sizeof(gcrt.Thread{})]

	_ = same[unsafe.Offsetof(cside.Context{}.Cursor)-uintptr(gcrt.ContextCursor)]
	_ = same[unsafe.Offsetof(cside.Context{}.End)-uintptr(gcrt.ContextEnd)]
	_ = same[unsafe.Offsetof(cside.Context{}.Log)-uintptr(gcrt.ContextLog)]
	_ = same[unsafe.Offsetof(cside.Context{}.LogEnd)-uintptr(gcrt.ContextLogEnd)]
	_ = same[unsafe.Offsetof(cside.Context{}.Running)-uintptr(gcrt.ContextThread)]
	_ = same[unsafe.Offsetof(cside.Context{}.Interrupt)-uintptr(gcrt.ContextInterrupt)]

	_ = same[unsafe.Offsetof(cside.Request{}.Outcome)-unsafe.Offsetof(request{}.outcome)]
	_ = same[unsafe.Offsetof(cside.Request{}.Takes)-unsafe.Offsetof(request{}.takes)]
	_ = same[unsafe.Offsetof(cside.Request{}.Values)-unsafe.Offsetof(request{}.values)]
	_ = same[unsafe.Offsetof(cside.Request{}.Args)-unsafe.Offsetof(request{}.args)]
	_ = same[unsafe.Offsetof(cside.Request{}.Result)-unsafe.Offsetof(request{}.result)]
	_ = same[unsafe.Sizeof(cside.Request{})-unsafe.Sizeof(request{})]

	_ = same[unsafe.Offsetof(cside.Shared{}.Version)-unsafe.Offsetof(shared{}.version)]
	_ = same[unsafe.Offsetof(cside.Shared{}.Catcher)-unsafe.Offsetof(shared{}.catcher)]
	_ = same[unsafe.Offsetof(cside.Shared{}.Sequel)-unsafe.Offsetof(shared{}.sequel)]
	_ = same[unsafe.Offsetof(cside.Shared{}.HookChanged)-unsafe.Offsetof(shared{}.hookChanged)]
	_ = same[unsafe.Offsetof(cside.Shared{}.HasWarn)-unsafe.Offsetof(shared{}.hasWarn)]
	_ = same[unsafe.Offsetof(cside.Shared{}.Allocator)-unsafe.Offsetof(shared{}.allocator)]
	_ = same[unsafe.Sizeof(cside.Shared{})-unsafe.Sizeof(shared{})]

	_ = same[unsafe.Offsetof(cside.Info{}.CurrentLine)-unsafe.Offsetof(info{}.currentLine)]
	_ = same[unsafe.Offsetof(cside.Info{}.IsVararg)-unsafe.Offsetof(info{}.isVararg)]
	_ = same[unsafe.Offsetof(cside.Info{}.ShortSource)-unsafe.Offsetof(info{}.shortSource)]
	_ = same[unsafe.Sizeof(cside.Info{})-unsafe.Sizeof(info{})]
)
