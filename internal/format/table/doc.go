// Package table reads users' tables, however they were saved, into typed columns.
//
// Read goes by the content, not the name: it finds the container (gzip, workbook, Parquet, OMF), the encoding and the
// layout (delimited text, GSLIB, JSON, Surpac strings). It keeps the text once, with four bytes a cell to find it
// again, and a column is converted only when it is asked for. Numbers that are stored in binary become text with all
// their digits. What it skips or infers is a note, and what reads two ways is an error.
//
// Open leaves a large table in its file, to be read in batches on several threads, as often as a job needs.
// ReadBatches goes through a file or a pipe just once, and so judges each batch by the rows so far.
package table
