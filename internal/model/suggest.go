package model

import (
	"fmt"
	"strings"
)

// Suggest returns the remedy for an unknown word: the choice it is nearest to, or else all the choices.
func Suggest(word string, choices []string) string {
	word = strings.ToLower(word)
	best, least := "", min(len(word)/2, 2)+1
	for _, choice := range choices {
		if len(word) >= 3 && strings.HasPrefix(choice, word) {
			best = choice
			break
		}
		if d := editDistance(word[:min(len(word), 40)], choice); d < least {
			best, least = choice, d
		}
	}
	if best == "" {
		return "choose from " + strings.Join(choices, ", ")
	}
	return fmt.Sprintf("did you mean %q?", best)
}

// editDistance counts the insertions, deletions and substitutions that turn a into b.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
