# These are the datasets that `analyze --dataset NAME` knows. docs/datasets.md
# explains every key. To add datasets, or to change single keys of these, give
# a file of the same form with --config.
#
# The addresses come from the publishers' documents, and we have not tried them.
# The rows under `published` are quoted from the paper, not measured by us.
version: 1

datasets:
  physionet:
    title: PhysioNet/CinC Challenge 2021, twelve-lead ECG
    licence: CC BY 4.0
    citation: >-
      Reyna et al. 2021, The PhysioNet/Computing in Cardiology Challenge 2021,
      release 1.0.3; Perez Alday et al. 2020; Goldberger et al. 2000
    in_all: true
    format: wfdb
    files: ["**/*.hea"]
    channels: all
    # The paper gives 10^5 samples, but its number of series matches 10^4.
    min_samples: 10000
    size: {records: 2704, bytes: 3.0 GB}
    published:
      source: &paper >-
        Ost, Cultrera di Montesano and Edelsbrunner, "Banana Trees for the
        Persistence in Time Series Experimentally", SoCG 2025
      series: 32443
      critical_fraction: 0.24
      max_depth_ratio_mean: 1.2
      max_depth_ratio_min: 0.8
      max_depth_ratio_max: 6.3
      max_depth_ratio_p99: 1.68
      mean_in_trail: 0.48
      mean_mid_trail: 0.52
      longest_in_fraction: 0.008
      longest_mid_fraction: 0.008
    source:
      # PhysioNet's open bucket is tried first, because its main site is said to be slow.
      url: https://physionet-open.s3.amazonaws.com/challenge-2021/1.0.3/
      mirrors:
        - https://physionet.org/files/challenge-2021/1.0.3/
      checksums: SHA256SUMS.txt
      shortlist:
        min_samples: 10000
        files:
          - training/cpsc_2018/**
          - training/cpsc_2018_extra/**
          - training/ptb/**
          - training/st_petersburg_incart/**
        records: manifests/physionet.tsv

  easycom:
    title: EasyCom, conversations in noise
    licence: CC BY-NC 4.0
    citation: Donley et al. 2021, the EasyCom dataset (facebookresearch/EasyComDataset)
    in_all: true
    format: wav
    files: ["**/*.wav"]
    # The paper has one series for each file, and does not say which channel.
    channels: first
    size: {records: 1336, bytes: 37940521280}
    published:
      source: *paper
      series: 1336
      critical_fraction: 0.22
      max_depth_ratio_mean: 2.7
      max_depth_ratio_min: 1.6
      max_depth_ratio_max: 4.9
      mean_in_trail: 0.48
      mean_mid_trail: 0.52
      longest_in_fraction: 0.00008
      longest_mid_fraction: 0.00008
    source:
      url: https://media.githubusercontent.com/media/facebookresearch/EasyComDataset/main/
      manifest: manifests/easycom.tsv

  pamap2:
    title: PAMAP2 Physical Activity Monitoring
    licence: CC BY 4.0
    citation: Reiss and Stricker, PAMAP2 Physical Activity Monitoring, UCI Machine Learning Repository
    in_all: true
    format: pamap2
    files: ["**/subject*.dat"]
    channels: all
    size: {records: 14, bytes: 1732579778}
    published:
      source: *paper
      series: 560
      critical_fraction: 0.48
      max_depth_ratio_mean: 1.9
      max_depth_ratio_min: 1.2
      max_depth_ratio_max: 3.2
      mean_in_trail: 0.49
      mean_mid_trail: 0.51
      longest_in_fraction: 0.001
      longest_mid_fraction: 0.002
    source:
      url: https://archive.ics.uci.edu/static/public/231/pamap2+physical+activity+monitoring.zip
      archive: zip
      archive_bytes: 688226940
      manifest: manifests/pamap2.tsv

  demo:
    title: Synthetic signals in three formats, made on the spot
    licence: MIT
    synthetic: true
    files: ["**/synthetic_*.{hea,wav,dat}"]
    channels: all
    size: {records: 5, bytes: 1.7 MB}
    source:
      generator: signals
