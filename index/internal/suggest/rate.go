package suggest

import (
	"cmp"
	"slices"
)

// A dossier is the evidence on one label for one term.
type dossier struct {
	evidence
	// nearest is the known wording that the label is spelt most like.
	nearest neighbour
}

// spellingEvidence opens a dossier on each undecided label that is spelt at all like a known wording.
func (s *study) spellingEvidence(t *term) map[labelID]*dossier {
	dossiers := map[labelID]*dossier{}
	for _, near := range s.spellings.nearest(certain(t.wordings)) {
		if s.isOpen(t, near.label) {
			dossiers[near.label] = s.newDossier(t, near)
		}
	}
	for _, e := range s.spellings.row(t.wordings[0]) {
		if d := dossiers[labelID(e.dimension)]; d != nil {
			d.evidence[likeTerm] = e.weight
		}
	}
	return dossiers
}

func (s *study) newDossier(t *term, near neighbour) *dossier {
	return &dossier{nearest: near, evidence: evidence{
		always: 1, likeWording: near.score, likeOther: max(0, s.labels[near.label].likeness.beside(t)-near.score),
	}}
}

// weighRefusals counts it against a label if it is spelt more like a refused one than like a wording.
func (s *study) weighRefusals(t *term, dossiers map[labelID]*dossier) {
	for _, near := range s.spellings.nearest(certain(t.refused)) {
		if d := dossiers[near.label]; d != nil {
			d.evidence[likeRefused] = max(0, near.score-d.evidence[likeWording])
		}
	}
}

// chanceOf weighs the evidence. It looks for opposites, which is slow, only where they could matter.
func (s *study) chanceOf(t *term, d *dossier, weights *evidence) float32 {
	if d.evidence.chance(weights) < longShot/2 || !s.opposes(t, d.nearest) {
		return d.evidence.chance(weights)
	}
	d.evidence[opposite] = 1
	return min(longShot, d.evidence.chance(weights))
}

// rateSpellings is the first round.
func (s *study) rateSpellings(t *term) (candidates []candidate) {
	dossiers := s.spellingEvidence(t)
	s.weighRefusals(t, dossiers)
	for id, d := range dossiers {
		if chance := s.chanceOf(t, d, &spellingWeights); chance >= leastChance {
			candidates = append(candidates, candidate{label: id, chance: chance})
		}
	}
	return likeliestFirst(candidates)
}

func likeliestFirst(candidates []candidate) []candidate {
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.chance, a.chance), int(a.label-b.label)) })
	return candidates
}

// ratePlaces is a later round.
func (s *study) ratePlaces(t *term, isLast bool) (candidates []candidate) {
	known := slices.Concat(certain(t.wordings), t.candidates)
	for _, c := range known {
		s.chances[c.label] = c.chance
	}
	portrait := s.portray(t, known)
	dossiers := s.spellingEvidence(t)
	for id := range labelID(len(s.labels)) {
		if dossiers[id] == nil && s.isOpen(t, id) && portrait.hasNeighboursOf(id) {
			dossiers[id] = s.newDossier(t, neighbour{label: id})
		}
	}
	s.weighRefusals(t, dossiers)
	for sign, labels := range map[sign][]candidate{likeLikely: portrait.likely, likeCompanion: portrait.companions()} {
		for _, near := range s.spellings.nearest(labels) {
			if d := dossiers[near.label]; d != nil {
				d.evidence[sign] = near.score
			}
		}
	}
	for id, d := range dossiers {
		d.evidence[otherTerm] = s.labels[id].chance.beside(t)
		d.evidence[samePrevious], d.evidence[sameNext] = portrait.fit(previous, id), portrait.fit(next, id)
		if s.isSample() && !d.evidence.isTelling() {
			continue // a large collection has too many long shots for anyone to decide
		}
		portrait.compare(id, &d.evidence)
		chance := s.chanceOf(t, d, &placeWeights)
		if !d.evidence.isTelling() {
			chance = min(chance, longShot)
		}
		if isLast && d.nearest.of != t.wordings[0] && d.evidence.isVariant() {
			chance = max(chance, evenChance)
		}
		candidates = append(candidates, candidate{label: id, chance: chance})
	}
	if isLast {
		s.lowerCrowd(t, likeliestFirst(candidates))
		s.raiseNearMisses(t, candidates, dossiers)
	}
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return c.chance < leastChance })
	if isLast {
		for i, c := range candidates {
			candidates[i].grounds = portrait.grounds(c.label, dossiers[c.label])
		}
	}
	for _, c := range known {
		s.chances[c.label] = 0
	}
	return likeliestFirst(candidates)
}

// lowerCrowd makes long shots of the weaker labels, once they are in more models than the term's wordings plausibly
// are. A stock phrase such as "is carried out" makes a hundred labels half alike, and each then vouches for the others.
func (s *study) lowerCrowd(t *term, candidates []candidate) {
	const leastModels = 12
	likely, weak := s.labels[t.wordings[0]].models, 0
	for i, c := range candidates {
		if c.chance >= evenChance {
			likely += s.labels[c.label].models
			continue
		}
		if weak >= leastModels+likely/3 {
			candidates[i].chance = min(c.chance, longShot)
		}
		weak += s.labels[c.label].models
	}
}

// raiseNearMisses gives a fair chance to a few labels that are spelt half like the term in models that lack
// it. Among many unrelated models each is unlikely, and yet it is how one renamed task hides a violation.
func (s *study) raiseNearMisses(t *term, candidates []candidate, dossiers map[labelID]*dossier) {
	const most, leastLikeness, fairChance = 8, 0.4, 0.125
	raised := 0
	for i, c := range candidates {
		d := dossiers[c.label]
		if raised == most {
			return
		}
		if d.evidence[likeWording] >= leastLikeness && d.evidence[likeOther]+d.evidence[likeRefused] == 0 && d.evidence.isAlone() && !s.opposes(t, d.nearest) {
			candidates[i].chance, raised = max(c.chance, fairChance), raised+1
		}
	}
}
