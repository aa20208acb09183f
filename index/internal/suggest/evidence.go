package suggest

import "math"

// A sign is one thing that speaks for or against a label as a wording of a term. Its strength is from 0 to 1.
type sign uint8

const (
	// always has the strength 1, so its weight is the log-odds where nothing else is known.
	always sign = iota
	// likeWording is how much the label is spelt like the nearest known wording, and likeTerm like the term itself.
	likeWording
	likeTerm
	// likeOther is how much more it is spelt like a wording of another term, and likeRefused like a refused label.
	likeOther
	likeRefused
	// opposite is 1 if it says the opposite of that nearest wording.
	opposite

	// The signs from here on rest on the chances of the round before.

	// likeLikely is how much it is spelt like one likely wording, and likeAll like all of them together.
	likeLikely
	likeAll
	// likeCompanion is how much it is spelt like a label that shares a run with the term, and so is another task.
	likeCompanion
	// samePrevious, sameNext and sameOrder are how well its place fits that of the likely wordings.
	samePrevious
	sameNext
	sameOrder
	// sameRole and otherRole are how well, and how badly, its role fits theirs. Both are 0 without roles.
	sameRole
	otherRole
	// sameCertainty is 1 if it is in every run where the term is, and optional where the term is.
	sameCertainty
	// rivalInRun is the chance that another label of one of its runs is the term, and rivalApart that one of another run is.
	rivalInRun
	rivalApart
	// otherTerm is its chance to be a wording of another term.
	otherTerm
	// besideTerm is the chance that its models have one of the other terms.
	besideTerm
	// commonTerm is the square root of the share of all models that have the term.
	commonTerm
	signs = iota
)

// evidence has the strength of each sign, or its weight.
type evidence [signs]float32

// The weights are log-odds, from a logistic regression; docs/internals/wording.md says on what.
var (
	spellingWeights = evidence{always: -4.4, likeWording: 4.4, likeTerm: 3.3, likeOther: -3.9, likeRefused: -3.9, opposite: -2.5}
	placeWeights    = evidence{
		always: -6.6, likeTerm: 1.2, likeOther: -1.4, likeRefused: -3, opposite: -2.2, likeLikely: 4.1, likeAll: 1.8, likeCompanion: -2.3,
		samePrevious: 1.5, sameNext: 1, sameOrder: 0.9, sameRole: 1.2, otherRole: -1.5, sameCertainty: 1,
		rivalInRun: -3.2, rivalApart: -2.4, otherTerm: -3.3, besideTerm: 1.7, commonTerm: 1.5,
	}
)

// The strengths from which a sign counts as notable, and as strong enough to be named as a ground.
const notable, strong = 0.3, 0.4

// longShot is the highest chance of an opposite, and of a label that has no telling sign.
const longShot = 0.09

// isTelling reports whether a person could see why the label is offered. In a small
// collection many weak signs add up for any label of a model that lacks the term.
func (e *evidence) isTelling() bool {
	return max(e[likeWording], e[likeLikely]) >= notable || max(e[samePrevious], e[sameNext]) >= strong
}

// evenChance parts the likely labels from the weaker ones.
const evenChance = 0.5

// isVariant reports whether the label is spelt nearly as a wording is, and as nothing else is. Once
// a person has accepted "send cheque to expert", they expect to be asked about "send cheque".
func (e *evidence) isVariant() bool {
	return e[likeWording] >= 0.8 && e[likeOther]+e[likeRefused]+e[opposite] == 0
}

// isAlone reports whether the label's models seem to have no other wording of the term.
func (e *evidence) isAlone() bool { return e[rivalInRun]+e[rivalApart] < notable }

func (e *evidence) chance(weights *evidence) float32 {
	var logOdds float32
	for s, strength := range e {
		logOdds += strength * weights[s]
	}
	return float32(1 / (1 + math.Exp(float64(-logOdds))))
}
