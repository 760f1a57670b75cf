// Package download makes a dataset's folder ready for analysis.
//
// A [Job] goes through the same steps twice. [Job.Inspect] only looks, and says
// what is lacking, so that the user can be asked. [Job.Run] takes the folder's
// lock and fetches as it goes:
//
//  1. List the source's files, from the manifest or the server's checksums.
//  2. Select records in path order. A WFDB header tells its record's length and
//     files, so headers come first, and no more of them than the limit needs.
//     A shortlist that gives the lengths spares the other headers, and the rest
//     of the list, for as long as the headers agree with it.
//  3. Fetch the files of those records, or the archive that holds them.
//
// A file grows in .download/ and takes its name only once its SHA-256 is right.
// A header takes its name last of its record, so the folder never shows a record
// that is incomplete or was not selected. What is in place is always found out
// from the files; the stored state only spares hashing them again, and remembers
// which of them the server would not give.
//
// Each file is asked of the source's sites in turn. A fault of them all spoils one
// record, which becomes a [Failure]. A fault of the disk, or a network that is
// gone, ends the job.
package download
