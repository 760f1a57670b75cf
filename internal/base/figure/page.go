package figure

import (
	"crypto/sha256"
	_ "embed" // for the style sheet and the script
	"encoding/base64"
	"fmt"
	"html"
	"html/template"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
)

var (
	//go:embed page.css
	styleSheet string
	//go:embed sort.js
	sortScript string
)

// Page returns a whole HTML file around body. Its content security policy lets
// it load nothing, and run no script but the one that sorts each table of class
// "sortable": by a cell's data-value, which is a number, or else by its text.
func Page(title string, body template.HTML) []byte {
	script := strings.ReplaceAll(sortScript, "\r", "") // as a browser does before it hashes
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
`, base64.StdEncoding.EncodeToString(digest[:]), html.EscapeString(plain.Line(title)), styleSheet, body, script)
}
