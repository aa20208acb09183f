package stored

import (
	"slices"

	"github.com/pqlc/pqlc/runtime/internal/kernel"
)

// Labels are those of one task in one segment, ready to be found in many models.
type Labels struct {
	// Numbers ascend.
	Numbers []uint32
	// members, unless nil, has a bit for each label from the first of Numbers on, and one more that is not set.
	members Slots
}

// fewLabels is the number of labels up to which a vector search for each beats looking up each slot.
const fewLabels = 6

// LabelsOf takes over ascending numbers.
func LabelsOf(numbers []uint32) Labels {
	l := Labels{Numbers: numbers}
	if len(numbers) <= fewLabels {
		return l
	}
	// The bits may take a few kilobytes, and eight bytes more for each label.
	if words := int(numbers[len(numbers)-1]-numbers[0]+1)/64 + 1; words <= 512+len(numbers) {
		l.members = make(Slots, words)
		for _, number := range numbers {
			l.members.Add(int(number - numbers[0]))
		}
	}
	return l
}

// Bytes returns the memory that the labels hold beside their numbers.
func (l *Labels) Bytes() int { return 8 * len(l.members) }

// find adds to dst[i] the slots of models[i] that hold one of the labels. The models have at most 64 slots.
func (l *Labels) find(dst, masks []uint64, models []uint32, column kernel.Slots) {
	if l.members == nil && len(l.Numbers) <= 4*fewLabels {
		for _, label := range l.Numbers {
			kernel.Find(dst, masks, models, column, label)
		}
		return
	}
	for i, model := range models {
		dst[i] = l.among(column.Labels[column.Offsets[model]:column.Offsets[model+1]])
	}
}

// among returns a bit for each of up to 64 labels that is one of these.
func (l *Labels) among(labels []uint32) (found uint64) {
	if l.members == nil {
		for slot, label := range labels {
			if _, ok := slices.BinarySearch(l.Numbers, label); ok {
				found |= 1 << slot
			}
		}
		return found
	}
	members, first, outside := l.members, l.Numbers[0], uint32(64*len(l.members)-1)
	for _, label := range slices.Backward(labels) {
		at := min(label-first, outside) // no branch to mispredict
		found = found<<1 | members[at>>6]>>(at&63)&1
	}
	return found
}
