package findings

import (
	"compress/gzip"
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
)

// The limits of GitHub's code scanning, from "SARIF support for code scanning" in its manual.
// Its limit of 25,000 rules is above that of an audit.
const (
	maxResults     = 25_000
	shownResults   = 5_000
	maxCompressed  = 10_000_000
	maxFlowSteps   = 10_000
	maxDescription = 1024
)

// An upload measures a SARIF log, as it is written, against those limits.
type upload struct {
	results int
	// outside counts the results whose file is not below the working folder.
	outside    int
	compressor *gzip.Writer
	compressed byteCount
}

type byteCount int

func (c *byteCount) Write(p []byte) (int, error) {
	*c += byteCount(len(p))
	return len(p), nil
}

func newUpload() *upload {
	u := &upload{}
	u.compressor = gzip.NewWriter(&u.compressed)
	return u
}

// weigh compresses text only to count its bytes, and stops once the log is sure to be refused.
func (u *upload) weigh(text []byte) {
	if u.results <= maxResults && u.compressed <= maxCompressed {
		u.compressor.Write(text) // A byteCount cannot fail.
	}
}

func (u *upload) count(result sarifResult) {
	u.results++
	if strings.HasPrefix(result.Locations[0].Physical.Artifact.URI, "file:") {
		u.outside++
	}
}

func (u *upload) warnings() (warnings []string) {
	const advice = "; split the rules over several logs, or waive the known findings and give --omit-waived"
	u.compressor.Close()
	results := "the SARIF log has " + display.Count(u.results, "result")
	switch {
	case u.results > maxResults:
		warnings = append(warnings, results+", and GitHub refuses a log with more than "+display.Number(maxResults)+advice)
	case u.compressed > maxCompressed:
		warnings = append(warnings, fmt.Sprintf("the SARIF log is larger than %d MB when compressed, so GitHub refuses it%s", maxCompressed/1_000_000, advice))
	case u.results > shownResults:
		warnings = append(warnings, results+", and GitHub shows only "+display.Number(shownResults)+advice)
	}
	if u.outside > 0 {
		warnings = append(warnings, "the SARIF log names files outside the working folder, which GitHub may not find; run pqlc from the top of the repository")
	}
	return warnings
}
