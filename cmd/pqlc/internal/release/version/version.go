// Package version says which pqlc is running.
package version

import (
	"cmp"
	"fmt"
	"regexp"
	"runtime/debug"
	"strings"
	"sync"
)

// The release command sets these through the linker.
var linkedVersion, linkedCommit string

// git archive fills in archivedCommit, for a build from source without a repository.
const archivedCommit = "$Format:%H$"

// String returns the version, the Go release and the commit.
func String() string {
	info, _ := debug.ReadBuildInfo()
	return describe(cmp.Or(info, &debug.BuildInfo{}), linkedVersion, cmp.Or(linkedCommit, archivedCommit))
}

// pseudoVersion matches the version that the go command gives a commit without a tag.
var pseudoVersion = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\d{14}-([0-9a-f]{12})`) })

func describe(info *debug.BuildInfo, version, commit string) string {
	if strings.HasPrefix(commit, "$") {
		commit = ""
	}
	version, changed := cmp.Or(version, info.Main.Version, "(devel)"), ""
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value
		case setting.Key == "vcs.modified" && setting.Value == "true":
			changed = " with changes"
		}
	}
	switch match := pseudoVersion().FindStringSubmatch(version); {
	case commit != "":
	case match != nil:
		commit = match[1]
	case version != "(devel)":
		commit = "tagged " + version
	default:
		commit = "not recorded by the build"
	}
	return fmt.Sprintf("%s (%s) commit %s%s", version, info.GoVersion, commit, changed)
}
