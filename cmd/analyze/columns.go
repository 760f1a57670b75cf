package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/stats"
)

// helpWidth is the number of terminal columns that help is wrapped to.
const helpWidth = 100

// documentedColumns returns a table's columns with those of the up-tree and the
// down-tree in one entry.
func documentedColumns(t stats.Table) (columns []stats.Column) {
	for _, column := range t.Columns() {
		if rest, ok := strings.CutPrefix(column.Name, "up_"); ok {
			column.Name = "{up,down}_" + rest
		}
		if !strings.HasPrefix(column.Name, "down_") {
			columns = append(columns, column)
		}
	}
	return columns
}

// newColumnsTopic is a page of help, made from the tables' schemas.
func newColumnsTopic() *cobra.Command {
	topic := &cobra.Command{Use: "columns", Short: "Define every column of the result tables"}
	topic.SetHelpFunc(func(cmd *cobra.Command, _ []string) {
		out := cmd.OutOrStdout()
		fmt.Fprintln(out, "The tables are Parquet. A value that is undefined is null, never NaN or infinite.")
		for _, t := range stats.Tables() {
			fmt.Fprintf(out, "\n%s\n  %s\n\n", t.Name, t.About)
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
