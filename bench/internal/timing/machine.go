package timing

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"strings"
)

// Processor returns the processor's name where Linux gives it, and else its architecture.
func Processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	_, rest, _ := strings.Cut(string(info), "model name")
	line, _, _ := strings.Cut(rest, "\n")
	return cmp.Or(strings.Trim(line, " \t:"), runtime.GOARCH)
}

// Machine describes what the times were taken on.
func Machine() string {
	return fmt.Sprintf("%s, %d processors, %s/%s, %s", Processor(), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
}
