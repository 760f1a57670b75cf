package figure

import (
	"crypto/sha256"
	_ "embed" // for the style sheet and the script
	"encoding/base64"
	"fmt"
	"html/template"
	"strings"
)

var (
	//go:embed page.css
	styleSheet string
	//go:embed sort.js
	sortScript string
)

// Page returns a complete HTML file with the given body. The page's content security
// policy forbids loading anything, and allows only one script. That script sorts the
// tables of class "sortable", by the number in a cell's data-value or else by its text.
func Page(title string, body template.HTML) []byte {
	// A browser removes carriage returns before it hashes a script, and a checkout on
	// Windows may have added some.
	script := strings.ReplaceAll(sortScript, "\r", "")
	digest := sha256.Sum256([]byte(script))
	return fmt.Appendf(nil, `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-%s'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s</title>
<link rel="icon" href="data:,">
<style>
%s</style>
</head>
<body>
<main>
%s
</main>
<script>%s</script>
</body>
</html>
`, base64.StdEncoding.EncodeToString(digest[:]), escapeText(title), styleSheet, body, script)
}
