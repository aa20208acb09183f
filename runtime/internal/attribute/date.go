package attribute

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// isISODate reports whether a text is a date such as 2026-01-15.
func isISODate(text string) bool {
	if len(text) != len(time.DateOnly) || text[4] != '-' { // spares most texts the cost of an error
		return false
	}
	_, err := time.Parse(time.DateOnly, text)
	return err == nil
}

// timeOfDay matches the time and zone that may follow a date.
var timeOfDay = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`[ t]\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt)?([+-]\d\d(:?\d\d)?)?$`)
})

// monthNames has the English and German names of each month.
var monthNames = [12][]string{
	{"january", "januar", "jänner"}, {"february", "februar"}, {"march", "märz", "mrz"}, {"april"}, {"may", "mai"}, {"june", "juni"},
	{"july", "juli"}, {"august"}, {"september"}, {"october", "oktober"}, {"november"}, {"december", "dezember"},
}

var weekdayNames = strings.Fields("monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag sonntag")

// abbreviates reports whether a word is one of the names, or at least three letters of its start.
func abbreviates(word string, names []string) bool {
	return len(word) >= 3 && slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, word) })
}

// monthOf returns 0 for a word that names no month.
func monthOf(word string) int {
	return 1 + slices.IndexFunc(monthNames[:], func(names []string) bool { return abbreviates(word, names) })
}

// readDate reads a normalised value as a date, which it returns as the number yyyymmdd.
// A time of day after the date is ignored.
func readDate(value string, convention convention) (Number, bool) {
	if strings.Contains(value, ":") {
		value = timeOfDay().ReplaceAllLiteralString(value, "")
	}
	parts := strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(" ,./-", r) })
	if len(parts) == 4 && abbreviates(parts[0], weekdayNames) {
		parts = parts[1:]
	}
	if len(value) == 8 && isDigits(value) {
		parts = []string{value[:4], value[4:6], value[6:]}
	}
	if len(parts) != 3 {
		return Number{}, false
	}
	day, month, year := parts[0], parts[1], parts[2]
	switch {
	case len(parts[0]) == 4 && isDigits(parts[0]):
		year, day = parts[0], parts[2]
	case monthOf(parts[1]) > 0:
	case monthOf(parts[0]) > 0:
		month, day = parts[0], parts[1]
	case len(year) == 2 && strings.Contains(value, "-"): // 26-01-15 may well start with its year
		return Number{}, false
	case convention == monthFirst:
		month, day = parts[0], parts[1]
	}
	if number := monthOf(month); number > 0 {
		month = strconv.Itoa(number)
		for _, ordinal := range [...]string{"st", "nd", "rd", "th"} {
			day = strings.TrimSuffix(day, ordinal)
		}
	}
	layout := "2006 1 2"
	if len(year) == 2 {
		layout = "06 1 2" // 1969 to 2068
	}
	date, err := time.Parse(layout, year+" "+month+" "+day)
	if err != nil {
		return Number{}, false
	}
	return ParseNumber(date.Format("20060102"))
}
