package parquet

import (
	"encoding/base64"
	"encoding/json"
	"maps"
	"strings"

	"github.com/apache/arrow/go/v17/parquet/metadata"
	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/banana-tda/banana/readers/internal/tabular/frame"
)

// statedRoles returns, by column, what its writer has noted that makes it no signal.
func statedRoles(meta *metadata.FileMetaData) map[string]string {
	roles := map[string]string{}
	if encoded := meta.KeyValueMetadata().FindValue("ARROW:schema"); encoded != nil {
		addDurations(roles, *encoded)
	}
	maps.Copy(roles, pandasRoles(meta))
	return roles
}

// addDurations finds the columns of durations, which Parquet stores as plain
// integers, in Arrow's schema. Arrow's own decoder allocates whatever that claims.
func addDurations(roles map[string]string, encoded string) {
	// The places of fields, and the type, as Message.fbs and Schema.fbs number them.
	const prefix, header, fields, name, typeTag, duration = 8, 8, 6, 4, 8, 18
	defer func() { _ = recover() }() // a damaged note says nothing
	message, _ := base64.StdEncoding.DecodeString(encoded)
	message = message[prefix:]
	table := flatbuffers.Table{Bytes: message, Pos: flatbuffers.GetUOffsetT(message)}
	table.Union(&table, flatbuffers.UOffsetT(table.Offset(header)))
	list := flatbuffers.UOffsetT(table.Offset(fields))
	for i := range table.VectorLen(list) {
		field := flatbuffers.Table{Bytes: message, Pos: table.Indirect(table.Vector(list) + flatbuffers.UOffsetT(4*i))}
		if field.GetByteSlot(typeTag, 0) == duration {
			roles[field.String(field.Pos+flatbuffers.UOffsetT(field.Offset(name)))] = frame.Dates
		}
	}
}

// pandasRoles returns, by column, what pandas has noted that makes it no signal.
func pandasRoles(meta *metadata.FileMetaData) map[string]string {
	var notes struct {
		Index   []any `json:"index_columns"` // names, or descriptions of ranges that are not stored
		Columns []struct {
			Field string `json:"field_name"`
			Type  string `json:"numpy_type"`
		}
	}
	if text := meta.KeyValueMetadata().FindValue("pandas"); text == nil || json.Unmarshal([]byte(*text), &notes) != nil {
		return nil
	}
	roles := map[string]string{}
	for _, c := range notes.Columns {
		if strings.HasPrefix(c.Type, "timedelta") || strings.HasPrefix(c.Type, "period") {
			roles[c.Field] = frame.Dates
		}
	}
	for _, index := range notes.Index {
		if name, ok := index.(string); ok {
			roles[name] = "it is the index of the pandas table"
		}
	}
	return roles
}
