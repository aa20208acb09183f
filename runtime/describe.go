package runtime

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/bind"
)

// maxDescribed is the most segments that a description shows. The others differ from them only in their postings.
const maxDescribed = 2

// Describe returns the plan as it is bound, for a person to read. For each of
// the largest segments it has a tree of the operations in the order in which
// they run, with the way in which each atom is read, and then what folded.
func (p *Plan) Describe(ctx context.Context) (_ string, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	segments := slices.SortedStableFunc(slices.Values(p.index.Segments()), func(a, b *index.Segment) int { return b.Live() - a.Live() })
	var text strings.Builder
	for _, segment := range segments[:min(len(segments), maxDescribed)] {
		lines, err := bind.Describe(ctx, &p.query, segment, p.last())
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&text, "segment of %d of the %d models:\n  %s\n", segment.Live(), p.index.Len(), strings.Join(lines, "\n  "))
	}
	if len(segments) > maxDescribed {
		fmt.Fprintf(&text, "smaller segments, not shown: %d\n", len(segments)-maxDescribed)
	}
	return text.String(), nil
}
