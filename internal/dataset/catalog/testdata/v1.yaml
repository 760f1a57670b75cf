version: 1
datasets:
  physionet:
    source: {url: "https://mirror.example/challenge/"}
  pamap2:
    channels: [heart_rate, 3]
    published: {series: 40}
  easycom:
    source: {checksums: SUMS.txt}
    published:
  sleep-lab:
    title: >-
      Nights in
      the laboratory
    licence: CC0
    citation: Unpublished
    in_all: true
    synthetic: true
    format: edf
    files: "nights/**/*.edf"
    exclude: ["**/test_*"]
    channels: first
    min_samples: 1e4
    size: {records: 1, bytes: 2 kB}
    source:
      url: https://lab.example/nights.zip
      archive: zip
      archive_bytes: 1 KiB
      manifest: v1.tsv
      shortlist: {min_samples: 20000, files: ["nights/long/**"]}
