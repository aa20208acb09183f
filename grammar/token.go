package grammar

import (
	"slices"
	"strings"
)

type token struct {
	kind tokenKind
	Span
}

type tokenKind uint8

const (
	tokInvalid tokenKind = iota // a character that starts no token
	tokUnclosed
	tokEnd
	tokString
	tokParameter // $name
	tokNumber
	tokOpenParen
	tokCloseParen
	tokOpenBrace
	tokCloseBrace
	tokOpenBracket
	tokCloseBracket
	tokOpenAngle
	tokCloseAngle
	tokComma
	tokSemicolon
	tokAssign
	tokTilde
	tokStar
	tokBar
	tokQuestion

	// The rest are words. No keyword is reserved: in PQL 1.0 keywords are upper
	// case, so each of them in lower case is a lawful variable.
	tokName
	tokSelect
	tokFrom
	tokWhere
	tokCount
	tokAnd
	tokOr
	tokNot
	tokIs
	tokTrue
	tokFalse
	tokIn
	tokEquals
	tokOverlaps
	tokWith
	tokProper
	tokSubset
	tokOf
	tokUnion
	tokIntersect
	tokExcept
	tokAny
	tokSome
	tokEach
	tokAll
)

var spellings = [...]string{
	tokOpenParen: "(", tokCloseParen: ")", tokOpenBrace: "{", tokCloseBrace: "}",
	tokOpenBracket: "[", tokCloseBracket: "]", tokOpenAngle: "<", tokCloseAngle: ">",
	tokComma: ",", tokSemicolon: ";", tokAssign: "=", tokTilde: "~", tokStar: "*", tokBar: "|", tokQuestion: "?",

	tokSelect: "SELECT", tokFrom: "FROM", tokWhere: "WHERE", tokCount: "COUNT",
	tokAnd: "AND", tokOr: "OR", tokNot: "NOT", tokIs: "IS", tokTrue: "TRUE", tokFalse: "FALSE",
	tokIn: "IN", tokEquals: "EQUALS", tokOverlaps: "OVERLAPS", tokWith: "WITH",
	tokProper: "PROPER", tokSubset: "SUBSET", tokOf: "OF",
	tokUnion: "UNION", tokIntersect: "INTERSECT", tokExcept: "EXCEPT",
	tokAny: "ANY", tokSome: "SOME", tokEach: "EACH", tokAll: "ALL",
}

// These keywords are no tokens of their own. Each is a name, except at the one
// place where the parser looks for it, and where no name could stand.
const (
	wordLike     = "LIKE"
	wordAs       = "AS"
	wordGroup    = "GROUP"
	wordOrder    = "ORDER"
	wordBy       = "BY"
	wordNumber   = "NUMBER"
	wordAsc      = "ASC"
	wordDesc     = "DESC"
	wordLimit    = "LIMIT"
	wordRule     = "RULE"
	wordSeverity = "SEVERITY"
	wordError    = "error"
	wordWarning  = "warning"
	wordRequire  = "REQUIRE"
	wordInsert   = "INSERT"
	wordInto     = "INTO"
)

// Keywords returns the words of the language in upper case, for completion.
// The names of predicates are not among them.
func Keywords() []string {
	return append(slices.Clone(spellings[tokSelect:]), wordLike, wordAs, wordGroup, wordOrder, wordBy, wordNumber,
		wordAsc, wordDesc, wordLimit, wordRule, wordSeverity, wordRequire, wordInsert, wordInto)
}

// isString takes in parameters, which stand wherever a string can.
func (k tokenKind) isString() bool { return k == tokString || k == tokParameter }

func (k tokenKind) isWord() bool { return k >= tokName }

// String names a keyword or punctuation mark in a message.
func (k tokenKind) String() string {
	if k.isWord() {
		return spellings[k]
	}
	return `"` + spellings[k] + `"`
}

var (
	punctuation       [256]tokenKind
	keywordsByInitial [32][]tokenKind
)

// initial is a letter's place in the alphabet, in either case.
func initial(word string) byte { return word[0] & 31 }

func init() {
	for k := tokOpenParen; k < tokName; k++ {
		punctuation[spellings[k][0]] = k
	}
	for k := tokSelect; int(k) < len(spellings); k++ {
		i := initial(spellings[k])
		keywordsByInitial[i] = append(keywordsByInitial[i], k)
	}
}

func wordKind(word string) tokenKind {
	for _, k := range keywordsByInitial[initial(word)] {
		if keyword := spellings[k]; len(keyword) == len(word) && (keyword == word || strings.EqualFold(keyword, word)) {
			return k
		}
	}
	return tokName
}
