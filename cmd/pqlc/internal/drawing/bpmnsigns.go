package drawing

import (
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/svg"
	"github.com/pqlc/pqlc/nets"
)

// A sign is one of BPMN's small pictures, as two paths around the origin.
type sign struct {
	// The outline is hollow, or filled for an element that throws or sends. The detail is drawn on top of it.
	outline, detail string
}

func (s sign) draw(filled bool) *svg.Element {
	g := svg.New("g", "sign", when(filled, "filled"))
	if s.outline != "" {
		g.Add(svg.Path("outline", s.outline))
	}
	if s.detail != "" {
		g.Add(svg.Path("detail", s.detail))
	}
	return g
}

var envelope = sign{"M-10.5-7.5h21v15h-21Z", "M-10.5-7.5 0 1 10.5-7.5"}

var triggerSigns = map[nets.Markers]sign{
	nets.MessageTrigger:      envelope,
	nets.TimerTrigger:        {"M-12 0a12 12 0 0 0 24 0a12 12 0 0 0-24 0Z", "M2-8 0 0h6M0-12v2.5M12 0h-2.5M0 12v-2.5M-12 0h2.5M6-10.4 5-8.7M10.4-6 8.7-5M10.4 6 8.7 5M6 10.4 5 8.7M-6 10.4-5 8.7M-10.4 6-8.7 5M-10.4-6-8.7-5M-6-10.4-5-8.7"},
	nets.SignalTrigger:       {"M0-11.5 10 6.5H-10Z", ""},
	nets.ConditionTrigger:    {"M-8-10H8V10H-8Z", "M-5-6H5M-5-2H5M-5 2H5M-5 6H5"},
	nets.ErrorTrigger:        {"M-9 9-4-9.5 3 1 9-9 4 9.5-3-1Z", ""},
	nets.EscalationTrigger:   {"M0-11 8 9 0 2-8 9Z", ""},
	nets.CancelTrigger:       {"M0-3.5 6-9.5 9.5-6 3.5 0 9.5 6 6 9.5 0 3.5-6 9.5-9.5 6-3.5 0-9.5-6-6-9.5Z", ""},
	nets.CompensationTrigger: {"M-11.5 0-2-7V7ZM-2 0 7.5-7V7Z", ""},
	nets.LinkTrigger:         {"M-9-4H2V-9L11 0 2 9V4H-9Z", ""},
}

var (
	multipleSign = sign{"M0-11 10.5-3.4 6.5 8.9H-6.5L-10.5-3.4Z", ""}
	parallelSign = sign{"M-3-11H3V-3H11V3H3V11H-3V3H-11V-3H-3Z", ""}

	loopSign                = sign{"", "M2.5 5.2A5.8 5.8 0 1 0-3.5 4.6M-7.5 4.8h4.2V0.6"}
	parallelInstancesSign   = sign{"", "M-4.5-5.5v11M-3.7-5.5v11M-.4-5.5v11M.4-5.5v11M3.7-5.5v11M4.5-5.5v11"}
	sequentialInstancesSign = sign{"", "M-5.5-4.5h11M-5.5-3.7h11M-5.5-.4h11M-5.5 .4h11M-5.5 3.7h11M-5.5 4.5h11"}
	compensationHandlerSign = sign{"M-7 0 0-5V5ZM0 0 7-5V5Z", ""}
	collapsedSign           = sign{"M-7-7H7V7H-7Z", "M-4.5 0h9M0-4.5v9"}
	adHocSign               = sign{"", "M-7 2Q-4-4 0 0T7-2M-7 2.8Q-4-3.2 0 .8T7-1.2"}
)

// taskSigns has the sign of each type of task.
var taskSigns = map[string]sign{
	"sendTask":    envelope,
	"receiveTask": envelope,
	"userTask":    {"M-9 10V5Q-8 1-3 0H3Q8 1 9 5V10ZM-4.5-4.5a4.5 4.5 0 0 0 9 0a4.5 4.5 0 0 0-9 0Z", "M-5 6v4M5 6v4"},
	"manualTask":  {"M-11-2-6-7H1.5a1.4 1.4 0 0 1 0 2.8H9.5a1.4 1.4 0 0 1 0 2.8h1a1.4 1.4 0 0 1 0 2.8H9a1.4 1.4 0 0 1 0 2.8H7a1.4 1.4 0 0 1 0 2.8H-8L-11 4Z", "M-3-4.2h5M1-1.4h9M1 1.4h8M1 4.2h6"},
	"serviceTask": {
		"M-1.8-10h3.6l.6 3 .9.4 2.5-1.7 2.5 2.5-1.7 2.5.4.9 3 .6v3.6l-3 .6-.4.9 1.7 2.5-2.5 2.5-2.5-1.7-.9.4-.6 3h-3.6l-.6-3-.9-.4-2.5 1.7-2.5-2.5 1.7-2.5-.4-.9-3-.6v-3.6l3-.6.4-.9-1.7-2.5 2.5-2.5 2.5 1.7.9-.4Z",
		"M-3.2 0a3.2 3.2 0 0 0 6.4 0a3.2 3.2 0 0 0-6.4 0",
	},
	"scriptTask":       {"M-4-9H9Q2-5 6 0T4 9H-9Q-3 5-7 0T-4-9Z", "M-5-5h7M-4.5-1.7h7M-3 1.7h7M-3.5 5h7"},
	"businessRuleTask": {"M-11-7.5h22v15h-22Z", "M-11-3h22M-11-4h22M-11 2.2h22M-5-3v10.5"},
}
