package main

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// helpWidth is the number of terminal columns that help is wrapped to.
const helpWidth = 100

// columnFamilies lists the groups of columns that differ only in a prefix. The help
// describes such columns once.
var columnFamilies = []struct {
	firstPrefix string         // the prefix of the columns that represent the family
	placeholder string         // what the help shows in place of firstPrefix
	anyPrefix   *regexp.Regexp // matches every column of the family
}{
	{"up_", "{up,down}_", regexp.MustCompile(`^(up|down)_`)},
	{"value1_", "VIEW_", regexp.MustCompile(`^(value|slope|bend)\d+_`)},
}

// documentedColumns returns the columns of a table, with a single entry for columns
// that differ only in the prefix of a family.
func documentedColumns(t stats.Table) (columns []stats.Column) {
	for _, column := range t.Columns() {
		isDuplicate := false
		for _, family := range columnFamilies {
			if rest, ok := strings.CutPrefix(column.Name, family.firstPrefix); ok {
				column.Name = family.placeholder + rest
			} else if family.anyPrefix.MatchString(column.Name) {
				isDuplicate = true
			}
		}
		if !isDuplicate {
			columns = append(columns, column)
		}
	}
	return columns
}

// documentedTables returns the tables that a run writes, followed by the tables that
// other commands derive from a result.
func documentedTables() []stats.Table { return append(stats.Tables(), stats.DerivedTables()...) }

// newColumnsTopic returns the page "analyze help columns", which is generated from the
// schemas of the tables.
func newColumnsTopic() *cobra.Command {
	topic := &cobra.Command{Use: "columns", Short: "Define every column of the result tables"}
	topic.SetHelpFunc(func(cmd *cobra.Command, _ []string) {
		out := cmd.OutOrStdout()
		fmt.Fprintln(out, "The tables are Parquet files. A value that is undefined is null, never NaN or infinite.")
		for _, t := range documentedTables() {
			fmt.Fprintf(out, "\n%s\n%s\n\n", t.Name, hangingIndent(" ", t.About))
			for _, column := range documentedColumns(t) {
				fmt.Fprintln(out, hangingIndent(fmt.Sprintf("  %-37s %-9s ", column.Name, column.Type), column.Doc))
			}
		}
	})
	return topic
}

// hangingIndent returns head followed by text, wrapped to helpWidth. The lines after
// the first are indented by the width of head.
func hangingIndent(head, text string) string {
	var lines strings.Builder
	line := head
	for word := range strings.FieldsSeq(text) {
		if plain.Width(line)+1+plain.Width(word) > helpWidth {
			lines.WriteString(line + "\n")
			line = strings.Repeat(" ", len(head))
		}
		line += " " + word
	}
	return lines.String() + line
}
