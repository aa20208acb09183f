package suggest

// A portrait is what the known and the likely wordings of a term have in common.
// Each counts by the square of its chance, so that many unlikely labels do not outvote a few good ones.
type portrait struct {
	*study
	term *term
	// likely are the wordings that single labels are compared with.
	likely   []candidate
	spelling profile
	place    [aspects]profile
	// weight is that of all the wordings' models, and inEveryRun that of those in which the wording is not optional.
	weight, inEveryRun float32
}

const (
	// leastPortrayed and leastLikely are the chances from which a label is part of a portrait, and among its likely wordings.
	leastPortrayed, leastLikely = 0.1, 0.3
	// maxLikely and maxCompanions bound the work for a term that has very many.
	maxLikely, maxCompanions = 100, 50
)

// portray takes the wordings with the likeliest first.
func (s *study) portray(t *term, wordings []candidate) *portrait {
	p := &portrait{study: s, term: t}
	for i, c := range wordings {
		if c.chance < leastPortrayed {
			break
		}
		if c.chance >= leastLikely && (i < maxLikely || c.chance == 1) {
			p.likely = append(p.likely, c)
		}
		spelling, place := p.weightsOf(c.label)
		p.spelling.include(s.spellings.of[c.label], spelling)
		for a := range aspect(aspects) {
			p.place[a].include(s.places.vector(a, c.label), place)
		}
		p.weight += place
		p.inEveryRun += place * s.shareInEveryRun(c.label)
	}
	return p
}

// weightsOf returns how much a label counts in the portrait's spelling, and in its place.
func (p *portrait) weightsOf(id labelID) (spelling, place float32) {
	chance, models := p.chances[id], float32(p.labels[id].models)
	if chance < leastPortrayed {
		return 0, 0
	}
	return chance * chance * sqrt(max(1, models)), chance * chance * models
}

func (s *study) shareInEveryRun(id labelID) (share float32) {
	uses := s.labels[id].uses
	for _, u := range uses {
		share += oneIf[float32](s.models[u.model].Always.Has(0, int(u.slot))) / float32(len(uses))
	}
	return share
}

// companions returns labels that share a run with a likely wording, each with its chance to be another task.
func (p *portrait) companions() (companions []candidate) {
	seen := map[labelID]bool{}
	for _, c := range p.likely {
		for _, u := range p.labels[c.label].uses {
			for y, other := range p.slots[u.model] {
				if c.chance < sureEnough || len(companions) == maxCompanions {
					return companions
				}
				if y != int(u.slot) && !seen[other] && p.models[u.model].Together.Has(int(u.slot), y) {
					seen[other], companions = true, append(companions, candidate{label: other, chance: 1 - p.chances[other]})
				}
			}
		}
	}
	return companions
}

// sureEnough is the chance from which a label's companions count as the term's.
const sureEnough = 0.7

func (p *portrait) fit(a aspect, id labelID) float32 {
	_, included := p.weightsOf(id)
	return p.place[a].fit(p.places.vector(a, id), included)
}

// hasNeighboursOf reports whether a label that is not spelt like the term is worth a closer look.
func (p *portrait) hasNeighboursOf(id labelID) bool {
	const leastFit = 0.15
	return p.fit(previous, id)+p.fit(next, id) >= leastFit
}

// compare fills in the signs that set a label beside the portrait, other than its neighbours.
func (p *portrait) compare(id labelID, e *evidence) {
	included, _ := p.weightsOf(id)
	e[likeAll] = p.spelling.fit(p.spellings.of[id], included)
	e[sameOrder], e[sameRole] = p.fit(order, id), p.fit(role, id)
	e[commonTerm] = sqrt(min(1, (p.weight+1)/float32(p.population)))
	// Another role counts against a label only as far as the term's wordings agree on theirs.
	agreement := sqrt(p.place[role].squared) / (p.weight + 1)
	e[otherRole] = agreement * max(0, sqrt(p.places.vector(role, id).squared())-e[sameRole])
	usual, own := (p.inEveryRun+0.5)/(p.weight+1), p.shareInEveryRun(id)
	e[sameCertainty] = usual*own + (1-usual)*(1-own)
	uses := p.labels[id].uses
	for _, u := range uses {
		var inRun, apart, beside float32
		for y, other := range p.slots[u.model] {
			if other == id {
				continue
			}
			beside = max(beside, p.labels[other].chance.beside(p.term))
			switch chance := p.chances[other]; {
			case chance == 0:
			case p.models[u.model].Together.Has(int(u.slot), y):
				inRun = max(inRun, chance)
			default:
				apart = max(apart, chance)
			}
		}
		e[rivalInRun] += inRun / float32(len(uses))
		e[rivalApart] += apart / float32(len(uses))
		e[besideTerm] += beside / float32(len(uses))
	}
}

// grounds names the strong signs among a label's evidence.
func (p *portrait) grounds(id labelID, d *dossier) (g Grounds) {
	if d.evidence[likeWording] >= strong {
		g.Like = p.labels[d.nearest.of].text
	}
	if d.evidence[samePrevious] >= strong {
		g.After = p.sharedNeighbour(previous, id)
	}
	if d.evidence[sameNext] >= strong {
		g.Before = p.sharedNeighbour(next, id)
	}
	var best float32
	for _, u := range p.labels[id].uses {
		for _, name := range p.models[u.model].rolesOf(int(u.slot)) {
			if fit := p.place[role].dot(p.places.wordsOfRole(name)); d.evidence[sameRole] >= strong && fit > best {
				g.Role, best = name, fit
			}
		}
	}
	g.Alone = d.evidence.isAlone()
	return g
}

// sharedNeighbour returns the label's previous or next label that is most like those of the term.
func (p *portrait) sharedNeighbour(a aspect, id labelID) (text string) {
	var best float32
	for _, u := range p.labels[id].uses {
		for y, other := range p.slots[u.model] {
			// A label of a parallel branch is both previous and next, and to name it would only puzzle.
			model, x := &p.models[u.model], int(u.slot)
			if other == id || !model.adjoins(a, x, y) || model.adjoins(a, y, x) {
				continue
			}
			if fit := p.place[a].dot(p.places.wordsOf(other)); fit > best {
				text, best = p.labels[other].text, fit
			}
		}
	}
	return text
}
