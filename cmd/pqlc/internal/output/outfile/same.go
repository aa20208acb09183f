package outfile

import "os"

// Same reports whether two paths lead to one file, which need not exist yet.
func Same(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return resolve(a) == resolve(b) || errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
