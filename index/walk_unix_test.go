//go:build unix

package index_test

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/modelfile"
)

func TestLinksPipesAndHugeFiles(t *testing.T) {
	p := newProject(t, files{"real/a.pnml": pnml("a"), "film.mp4": "\x00\x00\x00 ftyp", "huge.pnml": "<pnml>"})
	outside := files{"b.pnml": pnml("b")}.Write(t, t.TempDir())
	for link, target := range map[string]string{
		"alias": "real", "real/loop": "..", "up": "..", "self": "self", "broken.pnml": "nowhere", "outside": outside, "c.pnml": "real/a.pnml",
	} {
		must(t, os.Symlink(target, p.file(link)))
	}
	must(t, syscall.Mkfifo(p.file("pipe.pnml"), 0o666))
	must(t, os.Truncate(p.file("film.mp4"), 8*modelfile.MaxFileSize))
	must(t, os.Truncate(p.file("huge.pnml"), 8*modelfile.MaxFileSize))

	for _, want := range []string{"4 stored", "4 unchanged"} {
		report := p.update(pruning, want)
		p.expectModels("/c.pnml[a] /huge.pnml[] /outside/b.pnml[b] /real/a.pnml[a]")
		expectText(t, fmt.Sprint(report.LeftOut), "larger than the limit")
		expect(t, "passed over", fmt.Sprint(report.PassedOver), "["+p.file("film.mp4")+"]")
		expect(t, "warnings", len(report.Warnings), 6)
		expectText(t, strings.Join(report.Warnings, "\n"), "another name", "contains it", "broken link", "not a regular file")
	}
	_, _, err := index.Check(t.Context(), []string{p.file("pipe.pnml")}, defaults)
	expectError(t, err, "pipe.pnml", "not a regular file")

	must(t, os.Remove(p.file("outside")))
	p.update(pruning, "3 unchanged, 1 removed")
}

func TestFileNameThatIsNotText(t *testing.T) {
	p := newProject(t, nil)
	if err := os.WriteFile(p.file("caf\xe9.pnml"), []byte(pnml("a")), 0o666); err != nil {
		t.Skip("this file system refuses the name:", err)
	}
	p.update(pruning, "1 stored")
	p.update(pruning, "1 unchanged")
	p.expectModels("/caf%E9.pnml[a]")
}

func TestUnreadableFolderIsReportedAndNotPruned(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("the superuser can read every folder")
	}
	p := newProject(t, files{"locked/a.pnml": pnml("a"), "b.pnml": pnml("b"), "secret.txt": "text"})
	p.update(pruning, "2 stored")
	must(t, os.Chmod(p.file("secret.txt"), 0))
	must(t, os.Chmod(p.file("locked"), 0))
	defer os.Chmod(p.file("locked"), 0o777)
	must(t, os.Chmod(p.file("b.pnml"), 0))
	report := p.update(pruning, "1 stored")
	expectText(t, fmt.Sprint(report.LeftOut), "b.pnml unreadable permission denied", "locked unreadable the folder cannot be read")
	expectText(t, fmt.Sprint(report.Warnings), "secret.txt: cannot be read")
	p.expectModels("/b.pnml[] /locked/a.pnml[a]")

	must(t, os.Chmod(p.file("b.pnml"), 0o666))
	p.update(pruning, "1 stored")
	p.expectModels("/b.pnml[b] /locked/a.pnml[a]")
}
