package resolve

import "github.com/pqlc/pqlc/nets/modelfile/internal/flow"

// IsAdHoc reports whether the scope's activities run in any order that its flows allow.
func (s *Scope) IsAdHoc() bool { return s.Owner != nil && s.Owner.HoldsAdHoc }

// wrapIfAdHoc returns the scope for the nodes of the process. If that is ad hoc, it is the body of a silent ad-hoc subprocess.
func (p *process) wrapIfAdHoc(s *Scope) *Scope {
	if !p.drawn.IsAdHoc {
		return s
	}
	holder := p.addHolder(s, 0, flow.Title("process", p.drawn.ID, p.drawn.Name))
	if s.Owner != nil {
		holder.Drawn, holder.lane = s.Owner.Drawn, s.Owner.lane
	}
	holder.HoldsAdHoc = true
	p.note(noteAdHoc, holder)
	return holder.Body
}
