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

// families are the prefixes that many columns share. The first stands for all.
var families = []struct {
	first, name string
	all         *regexp.Regexp
}{
	{"up_", "{up,down}_", regexp.MustCompile(`^(up|down)_`)},
	{"value1_", "VIEW_", regexp.MustCompile(`^(value|slope|bend)\d+_`)},
}

// documentedColumns returns a table's columns, with one entry for those that differ only in such a prefix.
func documentedColumns(t stats.Table) (columns []stats.Column) {
	for _, column := range t.Columns() {
		repeats := false
		for _, f := range families {
			if rest, ok := strings.CutPrefix(column.Name, f.first); ok {
				column.Name = f.name + rest
			}
			repeats = repeats || f.all.MatchString(column.Name)
		}
		if !repeats {
			columns = append(columns, column)
		}
	}
	return columns
}

// documentedTables are those of a run, and those that other commands make from them.
func documentedTables() []stats.Table { return append(stats.Tables(), stats.DerivedTables()...) }

// newColumnsTopic is a page of help, made from the tables' schemas.
func newColumnsTopic() *cobra.Command {
	topic := &cobra.Command{Use: "columns", Short: "Define every column of the result tables"}
	topic.SetHelpFunc(func(cmd *cobra.Command, _ []string) {
		out := cmd.OutOrStdout()
		fmt.Fprintln(out, "The tables are Parquet. A value that is undefined is null, never NaN or infinite.")
		for _, t := range documentedTables() {
			fmt.Fprintf(out, "\n%s\n%s\n\n", t.Name, hang(" ", t.About))
			for _, column := range documentedColumns(t) {
				fmt.Fprintln(out, hang(fmt.Sprintf("  %-37s %-7s ", column.Name, column.Type), column.Doc))
			}
		}
	})
	return topic
}

// hang wraps text to the right of head.
func hang(head, text string) string {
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
