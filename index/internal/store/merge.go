package store

import (
	"errors"
	"slices"

	"github.com/pqlc/pqlc/index/internal/segment"
)

// writeFinal writes the incoming models and those of the given segments into as few segments as hold them.
func (t *Transaction) writeFinal(rewritten []*Segment) ([]*Segment, error) {
	rows := t.batch
	t.batch = nil
	if len(rows) > 0 && len(rewritten)+len(t.drafts)+len(t.imported) == 0 {
		s, err := t.writeSegment(len(rows), func(sink segment.Sink) error { return segment.Build(rows, sink, t.Jobs) }, t.startSync)
		return []*Segment{s}, err
	}
	if err := t.writeDraft(rows); err != nil {
		return nil, err
	}
	sources := t.imported
	for _, s := range slices.Concat(rewritten, t.drafts) {
		sources = append(sources, selection{from: s})
	}
	m := merger{Transaction: t}
	for _, source := range sources {
		if err := source.from.VerifyOnce(); err != nil {
			return nil, err
		}
		if err := source.from.Data.Derive(t.ctx, source.models, t.Jobs); err != nil {
			return nil, err
		}
		m.modelsLeft += source.len()
	}
	for _, source := range sources {
		if err := m.add(source); err != nil {
			return nil, err
		}
	}
	err := m.flush()
	return m.merged, err
}

// A merger cuts a stream of stored models into segments.
type merger struct {
	*Transaction
	modelsLeft int
	merged     []*Segment

	// refs are the models of the next segment, which lie in sources and fill about sizes.
	refs    []segment.Ref
	sources []*Segment
	sizes   [segment.TableCount]int64
}

func (m *merger) add(source selection) error {
	m.sources = append(m.sources, source.from)
	// Measuring each model is slow, and needed only near the limit.
	var whole [segment.TableCount]int64
	for table := range source.from.tables() {
		whole[table] = source.from.Size(table)
	}
	if source.from.version != segment.Version {
		whole[segment.RelationTable] *= 2 // it has about half of the facts
	}
	measure := !m.reserve(whole)
	for ref := range source.all {
		var sizes [segment.TableCount]int64
		if measure {
			sizes = ref.Segment.Sizes(ref.Model)
		}
		if len(m.refs) == m.Limits.SegmentModels || !m.reserve(sizes) {
			if err := m.flush(); err != nil {
				return err
			}
			m.sources, m.sizes = append(m.sources, source.from), whole
			if measure {
				m.sizes = sizes
			}
		}
		if m.refs == nil {
			m.refs = make([]segment.Ref, 0, min(m.modelsLeft, m.Limits.SegmentModels))
		}
		m.refs = append(m.refs, ref)
		m.modelsLeft--
	}
	source.from.release()
	return nil
}

// reserve adds to the sizes of the next segment, unless it has no room.
func (m *merger) reserve(sizes [segment.TableCount]int64) bool {
	for table := range sizes {
		if sizes[table] += m.sizes[table]; sizes[table] > m.Limits.TableBytes {
			return false
		}
	}
	m.sizes = sizes
	return true
}

func (m *merger) flush() error {
	refs, sources := m.refs, m.sources
	m.refs, m.sources = nil, nil
	if len(refs) == 0 {
		return nil
	}
	release := func() {
		for _, source := range sources {
			source.release()
		}
	}
	s, err := m.writeSegment(len(refs), func(sink segment.Sink) error { return segment.Merge(refs, sink, m.Jobs, release) }, m.startSync)
	if err != nil {
		return err
	}
	m.merged = append(m.merged, s)
	release()
	// Drafts that are used up go now, so that a huge build does not need twice its size on
	// disk. The last source may have models left, and Close removes whatever remains.
	for _, source := range sources[:len(sources)-1] {
		if slices.Contains(m.drafts, source) && source.close() == nil {
			for name := range fileNames([]*Segment{source}) {
				_ = m.folder.Remove(name)
			}
		}
	}
	return nil
}

var errVerdicts = errors.New("its verdicts are not those that the manifest counts")

// checkDistinct finds a path that two new segments share. One segment checks itself.
func checkDistinct(segments []*Segment) error {
	if len(segments) < 2 {
		return nil
	}
	spans := make([]Span, len(segments))
	for i, s := range segments {
		spans[i] = Span{Segment: s, Range: segment.Range{End: s.Data.Len()}}
	}
	previous := ""
	for span, model := range InPathOrder(spans) {
		path := spans[span].Segment.Data.Path(model)
		if path == previous {
			return segment.DuplicateError(path)
		}
		previous = path
	}
	return nil
}
