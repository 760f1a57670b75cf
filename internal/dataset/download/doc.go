// Package download makes a dataset's folder ready for analysis.
//
// A [Job] goes through the same steps twice. [Job.Inspect] makes no request, and
// reports what is lacking, so that the user can be asked. [Job.Run] locks the folder
// and fetches what each step needs:
//
//  1. List the source's files, from the manifest or from the server's checksums.
//  2. Select records in path order. A WFDB header gives the length and the files of
//     its record, so headers are fetched first, but only as many as the limit needs.
//     If a shortlist gives the lengths, the other headers and the rest of the list
//     are not fetched, as long as the fetched headers agree with the shortlist.
//  3. Fetch the files of the selected records, or the archive that holds them.
//
// A file is downloaded into .download/, and is moved to its place only when its SHA-256
// is right. A header is moved after the other files of its record, so the folder never
// shows a record that is incomplete or was not selected. The files themselves always
// decide what is in place. The stored state only avoids hashing them again, and
// remembers which files the server did not deliver.
//
// Each file is requested from the source's sites in turn. If all of them fail to
// deliver it, its record becomes a [Failure] and the job goes on. A disk error or the
// loss of the network ends the job.
package download
