package yamlfile

import "strings"

// Nearest returns the word that typed is most likely a slip for, if any.
func Nearest(typed string, words []string) (best string) {
	least := min(len(typed)/3, 3) + 2
	for _, word := range words {
		if n := editDistance(strings.ToLower(typed), word); n < least {
			best, least = word, n
		}
	}
	return best
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
