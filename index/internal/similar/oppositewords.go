package similar

import (
	"strings"
	"sync"
)

// oppositeWords has a pair of opposites on each line. Every word before the bar
// is an opposite of every word after it. An English word stands for all that have
// its stem. A word that ends in "-" is a German root, and stands for it with any short ending.
const oppositeWords = `
before prior vor bevor vorher | after nach nachdem nachher
in into inside | out outside
on | off
to | from
up | down
over above über oberhalb | under below unter unterhalb
ein | aus
auf zu | ab
auf | zu
approve accept grant confirm allow permit admit agree authorize authorise authorization | reject decline deny denial refuse forbid prohibit dismiss revoke cancel
genehmig- bewillig- akzeptier- annehm- annahm- angenommen- bestätig- zustimm- zugestimmt- zusag- zugesagt- erlaub- freigeb- freigab- freigegeben- | ablehn- abgelehnt- absag- abgesagt- verweiger- zurückweis- zurückgewiesen- abweis- abgewiesen- verbiet- stornier- widerruf-
open öffn- eröffn- geöffnet- offen- | close schliess- geschlossen-
start begin resume beginn- gestartet- start- | stop end finish terminate abort suspend pause beend- stopp- gestoppt- abbrech- abgebrochen-
send sent send- versend- gesendet- versand- verschick- | receive empfang- erhalt-
add create insert hinzufüg- hinzugefügt- anleg- angelegt- erstell- | remove delete entfern- lösch- gelöscht-
lock block freeze hold sperr- gesperrt- | release freigeb- freigab- freigegeben- entsperr-
buy bought purchase kauf- einkauf- gekauft- | sell sold sale verkauf-
credit deposit gutschreib- gutschrift- | debit withdraw belast- lastschrift-
pass succeed success successful erfolg- erfolgreich- bestanden- | fail failure fehlgeschlagen- gescheitert- durchgefallen-
increase raise erhöh- | decrease reduce lower senk- verringer- reduzier- gesenkt-
high higher major large big hoch hohe- gross- | low lower minor small niedrig- gering- klein-
more greater mehr | less fewer weniger
positive positiv- | negative negativ-
true right correct richtig- korrekt- | false wrong falsch-
first erst- | last letzt-
early früh- | late spät-
simple einfach- | complex komplex-
manual manually manuell- | automatic automatically automatisch-
enter arrive arrival ankunft- | exit leave depart departure abfahrt-
incoming | outgoing
hire einstell- eingestellt- | fire dismiss entlass- kündig- gekündigt-
win won gewonnen- | lose lost verloren-
show | hide
`

// longestGermanEnding is that of "genehmigungen".
const longestGermanEnding = len("ungen")

// negatingPrefixes turn a word into its opposite: lock and unlock, aktivieren and deaktivieren.
var negatingPrefixes = []string{"un", "de", "dis", "in", "im", "ir", "il", "non", "mis", "miss", "ent", "nicht"}

// oppositeAffixes turn a word round where one takes the place of the other, in
// any part of it: upload and download, Wareneingang and Warenausgang.
var oppositeAffixes = [][2]string{
	{"in", "out"}, {"on", "off"}, {"up", "down"}, {"over", "under"}, {"pre", "post"}, {"max", "min"},
	{"en", "dis"}, {"en", "de"}, {"in", "de"}, {"in", "ex"}, {"im", "ex"}, {"att", "det"},
	{"ein", "aus"}, {"an", "ab"}, {"an", "aus"}, {"auf", "ab"}, {"auf", "zu"}, {"zu", "ab"}, {"vor", "nach"}, {"über", "unter"},
	{"ver", "ent"}, {"be", "ent"}, {"ge", "ent"}, {"hoch", "herunter"},
}

// wordLists give the sides of [oppositeWords] that have an English stem, or a German root.
type wordLists struct{ byStem, byRoot map[string][]side }

var oppositeLists = sync.OnceValue(func() wordLists {
	lists := wordLists{map[string][]side{}, map[string][]side{}}
	for pair, line := range strings.Split(oppositeWords, "\n") {
		at := side{pair: pair}
		for word := range strings.FieldsSeq(line) {
			root, isRoot := strings.CutSuffix(word, "-")
			switch {
			case word == "|":
				at.second = true
			case isRoot:
				lists.byRoot[root] = append(lists.byRoot[root], at)
			default:
				stem := stemOf(word).stem
				lists.byStem[stem] = append(lists.byStem[stem], at)
			}
		}
	}
	return lists
})
