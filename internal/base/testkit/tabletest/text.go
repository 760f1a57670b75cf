package tabletest

import (
	"fmt"
	"reflect"
	"strings"
)

// Text returns the fields of a row as text, for comparing rows that have NaN in them. It
// shows what a pointer points to, where package fmt would show its address.
func Text(row any) string { return textOf(reflect.ValueOf(row)) }

func textOf(v reflect.Value) string {
	v = reflect.Indirect(v)
	if !v.IsValid() {
		return "null"
	}
	if v.Kind() != reflect.Struct {
		return fmt.Sprint(v)
	}
	fields := make([]string, v.NumField())
	for i := range fields {
		fields[i] = textOf(v.Field(i))
	}
	return "{" + strings.Join(fields, " ") + "}"
}
