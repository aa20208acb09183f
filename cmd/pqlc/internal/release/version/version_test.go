package version

import (
	"runtime/debug"
	"testing"
)

func TestEachWayToBuild(t *testing.T) {
	const unfilled, pseudo = "$Format", "v0.0.0-20260102030405-0123456789ab"
	stamped := []debug.BuildSetting{{Key: "vcs.revision", Value: "abc"}, {Key: "vcs.modified", Value: "true"}}
	for _, c := range []struct {
		way, module, version, commit string
		settings                     []debug.BuildSetting
		want                         string
	}{
		{"in a clone", pseudo, "", unfilled, stamped, pseudo + " (go1) commit abc with changes"},
		{"go install of a commit", pseudo, "", unfilled, nil, pseudo + " (go1) commit 0123456789ab"},
		{"go install of a tag", "v1.2.0", "", unfilled, nil, "v1.2.0 (go1) commit tagged v1.2.0"},
		{"a release", "(devel)", "v1.2.0", "abc", nil, "v1.2.0 (go1) commit abc"},
		{"a source archive", "(devel)", "", "abc", nil, "(devel) (go1) commit abc"},
		{"-buildvcs=false", "(devel)", "", unfilled, nil, "(devel) (go1) commit not recorded by the build"},
	} {
		info := &debug.BuildInfo{GoVersion: "go1", Main: debug.Module{Version: c.module}, Settings: c.settings}
		if got := describe(info, c.version, c.commit); got != c.want {
			t.Errorf("%s: %s, want %s", c.way, got, c.want)
		}
	}
}
