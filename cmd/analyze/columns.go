package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/format"
	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/internal/result"
	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/stats"
)

// helpWidth is the number of terminal columns that help is wrapped to.
const helpWidth = 100

// tableTopics says what a row of each table is.
func tableTopics() [][2]string {
	return [][2]string{
		{format.Series, "One row a series."},
		{format.Summary, "One row a dataset, from the up-trees."},
		{format.Skipped, "One row for each input or series without a result."},
		{format.Pairs, "With --diagrams: one row a point of the augmented persistence diagram."},
		{format.Windows, "With --window: one row a full window. The up_ and down_ columns come with --window-structure."},
	}
}

// documentedColumns returns a table's columns with those of the up-tree and the
// down-tree in one entry.
func documentedColumns(name string) (columns table.Schema) {
	for _, column := range result.Schema(name, stats.Settings{WindowStructure: true}) {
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
		for _, t := range tableTopics() {
			fmt.Fprintf(out, "\n%s\n  %s\n\n", t[0], t[1])
			for _, column := range documentedColumns(t[0]) {
				fmt.Fprintln(out, hang(fmt.Sprintf("  %-34s %-7s ", column.Name, column.Type), column.Doc))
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
