// Package timing times calls and sums up samples. Times are in seconds.
package timing

import (
	"math"
	"runtime"
	"slices"
	"strconv"
	"time"
)

const (
	// leastBatch keeps the cost of reading the clock below a percent of a sample.
	leastBatch = 20 * time.Microsecond
	// leastSamples lets a median leave out a cold first call.
	leastSamples = 3
	// A call of more than slowCall is not repeated: its noise is small beside it.
	slowCall = time.Second
)

// Median repeats a call for about the given time, and returns the median time of one.
func Median(budget time.Duration, call func() error) (seconds float64, err error) {
	var samples []float64
	for begin, calls := time.Now(), 1; len(samples) < leastSamples || time.Since(begin) < budget; {
		start := time.Now()
		for range calls {
			if err := call(); err != nil {
				return 0, err
			}
		}
		elapsed := time.Since(start)
		if elapsed < leastBatch {
			calls *= 2
			continue
		}
		samples = append(samples, elapsed.Seconds()/float64(calls))
		if elapsed > slowCall {
			break
		}
	}
	return Quantile(samples, 0.5), nil
}

// Allocations returns the mean number and bytes of the heap allocations in a call that has run before.
func Allocations(calls int, call func() error) (count, bytes float64, err error) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range calls {
		if err := call(); err != nil {
			return 0, 0, err
		}
	}
	runtime.ReadMemStats(&after)
	return float64(after.Mallocs-before.Mallocs) / float64(calls), float64(after.TotalAlloc-before.TotalAlloc) / float64(calls), nil
}

// Quantile sorts the samples, and returns the least that a share of them do not exceed.
func Quantile(samples []float64, share float64) float64 {
	slices.Sort(samples)
	return samples[max(int(math.Ceil(share*float64(len(samples))))-1, 0)]
}

// GeoMean returns the geometric mean of a positive figure of the items.
func GeoMean[T any](items []T, figure func(T) float64) float64 {
	sum := 0.0
	for _, item := range items {
		sum += math.Log(figure(item))
	}
	return math.Exp(sum / float64(len(items)))
}

// Group splits items by a key, in the order in which the keys first appear.
func Group[T any](items []T, key func(T) string) (groups [][]T) {
	positions := map[string]int{}
	for _, item := range items {
		at, seen := positions[key(item)]
		if !seen {
			at = len(groups)
			positions[key(item)], groups = at, append(groups, nil)
		}
		groups[at] = append(groups[at], item)
	}
	return groups
}

// Duration writes a time to three digits, with its unit.
func Duration(seconds float64) string {
	for _, unit := range []string{"s", "ms", "µs"} {
		if seconds >= 0.9995 {
			return Number(seconds) + " " + unit
		}
		seconds *= 1000
	}
	return Number(seconds) + " ns"
}

// Number writes a figure that is not negative: to three digits, or whole with commas.
func Number(figure float64) string {
	if figure < 999.5 || math.IsInf(figure, 0) || math.IsNaN(figure) {
		return strconv.FormatFloat(figure, 'g', 3, 64)
	}
	digits := strconv.FormatFloat(figure, 'f', 0, 64)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}
