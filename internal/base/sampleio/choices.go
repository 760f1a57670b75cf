package sampleio

import "github.com/banana-tda/banana/readers/recording"

// A Choice is one decision about the layout of a table.
type Choice struct {
	Topic   string // such as "time"
	Outcome string // such as `column "date"`
	Reason  string // such as "it holds dates"

	// Setting and Value would fix the choice, as "time" and "date" do. Setting is
	// empty if no setting can.
	Setting, Value string
}

// Choices returns the decisions about the layout of a record, or nil if its format
// needs none. The ids of a table are decided only when it is read.
func Choices(r recording.Record) []Choice {
	if table, ok := r.(interface{ Choices() []Choice }); ok {
		return table.Choices()
	}
	return nil
}
