package xlsx

import (
	"cmp"
	"path"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// A workbook may decompress to maxExpansion times its size, plus maxExcess bytes.
// The limit stops a small file from using up the memory.
const (
	maxExpansion = 200
	maxExcess    = 16 << 20
)

// A book is an open workbook, with what its sheets share.
type book struct {
	file    *bulk.File
	members map[string]bulk.Member // by memberKey
	limit   int64                  // the bytes that the workbook may decompress to
	opt     recording.Options

	sheets   []sheetPart
	from1904 bool     // whether days count from 1904 instead of 1900
	strings  []string // the texts that cells refer to by index
	styles   []format // what each style of a cell says about its number
}

// A sheetPart names a sheet, and the member that holds its cells.
type sheetPart struct{ name, member string }

// memberKey returns a member's name in the form in which names are compared.
func memberKey(name string) string {
	return strings.ToLower(path.Join("/", strings.ReplaceAll(name, `\`, "/")))
}

// openBook reads everything of the workbook in file, except its sheets.
func openBook(file *bulk.File, opt recording.Options) (*book, error) {
	members, err := file.Zip()
	if err != nil {
		return nil, err
	}
	b := &book{file: file, members: map[string]bulk.Member{}, limit: maxExpansion*file.Size + maxExcess, opt: opt}
	var size int64
	for _, m := range members {
		b.members[memberKey(m.Name)] = m
		size += m.Size
		if size > b.limit {
			return nil, problem.Errorf(recording.TooLarge, "the workbook unpacks to more than %d times its size", maxExpansion)
		}
	}
	main, err := b.mainPart()
	if err != nil {
		return nil, err
	}
	links, err := b.readLinks(main)
	if err != nil {
		return nil, err
	}
	stringsPart := cmp.Or(links.ofKind("sharedStrings"), "xl/sharedStrings.xml")
	stylesPart := cmp.Or(links.ofKind("styles"), "xl/styles.xml")
	return b, cmp.Or(b.readSheetList(main, links), b.readStrings(stringsPart), b.readStyles(stylesPart))
}

func (b *book) has(name string) bool {
	_, ok := b.members[memberKey(name)]
	return ok
}

// open starts to read the member with the given name.
func (b *book) open(name string) (*xmlPart, error) {
	member, ok := b.members[memberKey(name)]
	if !ok {
		return nil, bulk.Corruptf("this is not a workbook that can be read: it lacks %.80s", name)
	}
	content, err := member.Open(b.file)
	if err != nil {
		return nil, bulk.Corruptf("the workbook is damaged: %.80s: %w", name, err)
	}
	return newXMLPart(member.Name, content), nil
}

// read calls visit at the start of each element of the member with the given name.
func (b *book) read(name string, visit func(*xmlPart) error) error {
	part, err := b.open(name)
	if err != nil {
		return err
	}
	for part.next() {
		if err := visit(part); err != nil {
			return err
		}
	}
	return part.finish()
}

// mainPart returns the name of the member that lists the sheets.
func (b *book) mainPart() (string, error) {
	const usual = "xl/workbook.xml"
	switch {
	case b.has(usual):
		return usual, nil
	case b.has("xl/workbook.bin"):
		return "", problem.Errorf(recording.Unsupported, "this is a binary workbook (.xlsb); save it as .xlsx or CSV")
	}
	links, err := b.readLinks("")
	return cmp.Or(links.ofKind("officeDocument"), usual), err
}

// A link leads from one member to another.
type link struct{ id, kind, member string }

type linkList []link

// ofKind returns the member that the first link of a kind leads to, or "".
func (links linkList) ofKind(kind string) string {
	for _, l := range links {
		if l.kind == kind {
			return l.member
		}
	}
	return ""
}

// readLinks returns the links of the member from, or those of the archive if from is "".
func (b *book) readLinks(from string) (links linkList, err error) {
	dir, name := path.Split(from)
	err = b.read(dir+"_rels/"+name+".rels", func(p *xmlPart) error {
		if !p.is("Relationships", "Relationship") {
			return nil
		}
		target := p.attribute("Target")
		if !strings.HasPrefix(target, "/") {
			target = dir + target
		}
		links = append(links, link{id: p.attribute("Id"), kind: path.Base(p.attribute("Type")), member: target})
		return nil
	})
	return links, err
}

// readSheetList sets b.sheets and b.from1904. Sheets of charts and of macros are left out.
func (b *book) readSheetList(main string, links linkList) error {
	byID := map[string]link{}
	for _, l := range links {
		byID[l.id] = l
	}
	listed := map[string]bool{} // A member that is listed twice would evade the limit on the size.
	return b.read(main, func(p *xmlPart) error {
		switch {
		case p.is("workbook", "workbookPr"):
			b.from1904 = p.attribute("date1904") == "1" || p.attribute("date1904") == "true"
		case p.is("sheets", "sheet"):
			l := byID[p.attribute("id")]
			if l.kind == "worksheet" && !listed[memberKey(l.member)] {
				listed[memberKey(l.member)] = true
				b.sheets = append(b.sheets, sheetPart{name: p.attribute("name"), member: l.member})
			}
		}
		return nil
	})
}

// readStrings sets b.strings. A workbook need not have any.
func (b *book) readStrings(member string) error {
	const overhead = 16 // the bytes that an empty string takes
	if !b.has(member) {
		return nil
	}
	var text []byte // of the latest string, which may come in many pieces
	var size int64
	finishString := func() {
		if len(b.strings) > 0 {
			b.strings[len(b.strings)-1] = string(text)
		}
		size += int64(len(text)) + overhead
		text = text[:0]
	}
	err := b.read(member, func(p *xmlPart) error {
		switch {
		case p.is("sst", "si"):
			finishString()
			b.strings = append(b.strings, "")
		case p.isStringText():
			text = p.appendText(text)
		}
		return checkMemory(size, b.opt)
	})
	finishString()
	return err
}

// checkMemory returns an error if text of the given size is too much for the memory. The
// allowance is for samples, so the text may take twice as much.
func checkMemory(size int64, opt recording.Options) error { return bulk.CheckMemory(size/2, opt) }

// readStyles sets b.styles. A workbook need not have any.
func (b *book) readStyles(member string) error {
	if !b.has(member) {
		return nil
	}
	custom := map[string]format{} // by id; these come before the styles
	return b.read(member, func(p *xmlPart) error {
		id := p.attribute("numFmtId")
		switch {
		case p.is("numFmts", "numFmt"):
			custom[id] = formatOfCode(p.attribute("formatCode"))
		case p.is("cellXfs", "xf"):
			f, isCustom := custom[id]
			if !isCustom {
				f = builtInFormat(id)
			}
			b.styles = append(b.styles, f)
		}
		return nil
	})
}
