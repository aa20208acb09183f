package similar

import (
	"strings"
	"testing"
)

// pairs reads lines of two labels with a bar between them.
func pairs(text string) (list [][2]string) {
	for line := range strings.Lines(strings.TrimSpace(text)) {
		a, b, _ := strings.Cut(line, "|")
		list = append(list, [2]string{strings.TrimSpace(a), strings.TrimSpace(b)})
	}
	return list
}

func TestNoEngineOfWordsTakesInAnOpposite(t *testing.T) {
	for _, pair := range pairs(`
		check before delivery | check after delivery
		approve customer credit application | customer credit application is rejected
		send letter of acceptance | send letter of refusal
		log in user in system | log out user in system
		user login | user logout
		switch heating on | switch heating off
		transfer money to account | transfer money from account
		lock account | account unlocked
		activate customer account | deactivation of customer account
		enable card | card disabled
		order is complete | order is incomplete
		import customer data | export customer data
		upload the report | download the report
		open ticket+complete | close ticket+complete
		kreditantrag genehmigen | kreditantrag ablehnen
		antrag wurde angenommen | antrag wurde abgelehnt
		prüfung vor lieferung | prüfung nach lieferung
		wareneingang buchen | warenausgang buchen
		konto sperren | konto entsperren
		konto ist gesperrt | konto ist entsperrt
		benutzer anmelden | benutzer abmelden
		konto schliessen | konto eröffnen
		antrag ist vollständig | antrag ist unvollständig`) {
		for _, e := range engines[:3] {
			for first := range pair {
				if found := e.find(collectionOf(pair[1-first]), t.Context(), pair[first], 0.01); len(found) > 0 {
					t.Errorf("%s: ~%q takes in %v", e.name, pair[first], found)
				}
			}
		}
	}
}

func TestRewordingsAreNoOpposites(t *testing.T) {
	for _, pair := range pairs(`
		check after delivery | checks after the delivery
		approve or reject order | order approved or rejected
		approve order | approve or reject order
		approve order | accept order
		fill in form | fill out form
		print out order | print order
		check it | check unit
		antrag genehmigen | genehmigung des antrags
		create an order | create orders ab initio`) {
		if Opposed(pair[0], pair[1]) || Opposed(pair[1], pair[0]) {
			t.Errorf("%q and %q count as opposites", pair[0], pair[1])
		}
	}
}

func TestSameWords(t *testing.T) {
	for label, want := range map[string]bool{
		"checks the delivery":   true,
		"check for delivery!":   true,
		"check before delivery": false,
		"delivery check":        false,
		"check delivery note":   false,
		"don't check delivery":  false,
	} {
		if got := SameWords("check delivery", label); got != want {
			t.Errorf("SameWords(%q) = %v", label, got)
		}
	}
}
