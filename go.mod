module github.com/banana-tda/banana

go 1.26.0
