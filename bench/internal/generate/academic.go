package generate

import "math/rand/v2"

// The academic vocabulary has the shape of SAP-SAM, the largest public
// collection: 2.8 million labels to 600,000 models, 65% of them used once, a
// tenth making 74% of all uses, and 40% of the models copies.
// BenchmarkAcademicShape reports how close these constants come.
const (
	academicTasks = 22.0
	// Copies are of a few early models, as students start from the same examples.
	copyShare, examples = 0.40, 4000
	// A label is one of the common ones, under Zipf's law; or one of a family's own; or new.
	commonShare, commonLabels = 0.52, 170_000
	familyShare, familyPool   = 0.41, 41
)

// original returns the model that a model is a copy of, or the model itself.
func (c Collection) original(model int) int {
	random := rand.New(rand.NewPCG(mix(^c.Seed), mix(uint64(model))))
	if model == 0 || random.Float64() >= copyShare {
		return model
	}
	return c.original(zipfRank(random, min(model, examples)))
}

func (c Collection) academicLabel(random *rand.Rand, model int) string {
	number := random.Uint64()
	switch share := random.Float64(); {
	case share < commonShare:
		number = uint64(zipfRank(random, commonLabels))
	case share < commonShare+familyShare:
		number = uint64(commonLabels + model/familySize*familyPool + random.IntN(familyPool))
	}
	stem := mix(mix(c.Seed) + number)
	return codedLabel(stem, mix(stem))
}
