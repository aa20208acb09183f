package timing

import (
	"errors"
	"math"
	"testing"
	"time"
)

func TestSummaries(t *testing.T) {
	samples := make([]float64, 200)
	for i := range samples {
		samples[i] = float64(200 - i)
	}
	if median, p99 := Quantile(samples, 0.5), Quantile(samples, 0.99); median != 100 || p99 != 198 {
		t.Errorf("median %v and p99 %v of 1 to 200", median, p99)
	}
	if mean := GeoMean([]float64{1, 100}, func(x float64) float64 { return x }); math.Abs(mean-10) > 1e-9 {
		t.Errorf("the geometric mean of 1 and 100 is %v", mean)
	}
	for seconds, want := range map[float64]string{0: "0 ns", 1.234e-7: "123 ns", 0.0009999: "1 ms", 0.0456: "45.6 ms", 1234567: "1,234,567 s"} {
		if got := Duration(seconds); got != want {
			t.Errorf("Duration(%v) = %s, want %s", seconds, got, want)
		}
	}
}

var kept []byte

func TestMeasuring(t *testing.T) {
	if seconds, _ := Median(0, func() error { time.Sleep(time.Millisecond); return nil }); seconds < 0.001 {
		t.Errorf("sleeping a millisecond took %v s", seconds)
	}
	if _, err := Median(0, func() error { return errors.ErrUnsupported }); err != errors.ErrUnsupported {
		t.Errorf("a failing call gave %v", err)
	}
	if count, bytes, _ := Allocations(1000, func() error { kept = make([]byte, 1024); return nil }); int(count) != 1 || bytes < 1024 {
		t.Errorf("%v allocations and %v bytes, want 1 and 1,024", count, bytes)
	}
}
