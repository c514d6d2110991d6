package ir

import (
	"fmt"
	"math"
	"strings"
)

// Names gives a printer what the IR does not know.
type Names interface {
	// Address returns a name for a constant that is an address, or nothing.
	Address(a uint64) string
	// Helper returns the name of an OpCall's helper.
	Helper(key uint32) string
}

// Format lists t, with each snapshot before its first exit. Values are numbered
// in order, so a listing depends on neither addresses nor dead code.
func Format(t *Trace, names Names) string {
	p := printer{t: t, names: names, number: make([]int, t.End())}
	var shown SnapID
	count := 0
	for r := First; r < t.End(); r++ {
		in := t.At(r)
		if in.Op == OpNop || !t.Varies(r) {
			continue
		}
		if in.Snap != 0 && in.Snap != shown {
			shown = in.Snap
			p.snapshot(&t.Snapshots[shown])
		}
		result := ""
		if in.Type != Void {
			count++
			p.number[r] = count
			result = p.ref(r) + " ="
		}
		if in.Op == OpRepeat {
			for _, phi := range t.Phis {
				fmt.Fprintf(&p.out, "%7s phi %s <- %s\n", "", p.ref(phi), p.ref(t.Next[phi]))
			}
		}
		fmt.Fprintf(&p.out, "%7s %s\n", result, strings.TrimSpace(in.Op.String()+" "+p.operands(in)))
	}
	return p.out.String()
}

type printer struct {
	t      *Trace
	names  Names
	number []int
	out    strings.Builder
}

func (p *printer) ref(r Ref) string {
	switch in := p.t.At(r); {
	case r < First:
		return [...]string{"_", "base", "ctx"}[r]
	case in.Op == OpSunk && in.Offset == 0:
		return fmt.Sprintf("o%d", in.Key)
	case in.Op == OpSunk:
		return fmt.Sprintf("o%d+%d", in.Key, in.Offset)
	case in.Op != OpConst && in.Type == Float:
		return fmt.Sprintf("f%d", p.number[r])
	case in.Op != OpConst:
		return fmt.Sprintf("v%d", p.number[r])
	case in.Type == Float:
		return fmt.Sprintf("%gf", math.Float64frombits(in.Imm))
	case p.names.Address(in.Imm) != "":
		return p.names.Address(in.Imm)
	default:
		return fmt.Sprint(int64(in.Imm))
	}
}

func (p *printer) operands(in *Inst) string {
	var list []string
	for _, r := range in.Operands() {
		if *r != None {
			list = append(list, p.ref(*r))
		}
	}
	switch in.Op {
	case OpLoad, OpStore:
		address := p.ref(in.A)
		if in.B != None {
			address += fmt.Sprintf("+%s*%d", p.ref(in.B), in.Scale)
		}
		text := fmt.Sprintf("%s%d [%s%+d]", in.Class, 8*in.Width, address, in.Offset)
		if in.Signed {
			text += " signed"
		}
		if in.Op == OpStore {
			text += ", " + p.ref(in.C)
		}
		return text
	case OpGuard:
		return fmt.Sprintf("%s %s %s (%s)", list[0], in.Cond, list[1], in.Reason)
	case OpSelect:
		return fmt.Sprintf("%s %s %s ? %s : %s", list[0], in.Cond, list[1], list[2], list[3])
	case OpLoop:
		if in.Imm == VectorLoop {
			return "(vector)"
		}
	case OpJump:
		return fmt.Sprintf("%s, %s%+d, %s", list[0], list[1], in.Offset, list[2])
	case OpInner:
		return fmt.Sprintf("%s%+d", list[0], in.Offset)
	case OpCall:
		return p.names.Helper(in.Key) + "(" + strings.Join(list, ", ") + ")"
	case OpAlloc:
		return fmt.Sprint(in.Imm)
	}
	return strings.Join(list, ", ")
}

func (p *printer) snapshot(s *Snapshot) {
	fmt.Fprintf(&p.out, "%7s ; %s", "", p.names.Address(s.PC))
	if s.Base != 0 {
		fmt.Fprintf(&p.out, " base=%d", s.Base)
	}
	for _, e := range s.Entries {
		fmt.Fprintf(&p.out, " [%d]=%s:%s", e.Slot, p.ref(e.Tag), p.ref(e.Bits))
	}
	for _, o := range s.Objects {
		fmt.Fprintf(&p.out, " o%d{", o.ID)
		for _, f := range o.Fields {
			if p.t.At(f.Value).Op != OpConst {
				fmt.Fprintf(&p.out, " %d:%s", f.Offset, p.ref(f.Value))
			}
		}
		p.out.WriteString(" }")
	}
	p.out.WriteByte('\n')
}
