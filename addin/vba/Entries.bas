Attribute VB_Name = "Entries"
' Enters returned bids into the buyer's own sheets, a cell at a time, so that no filter misleads.
Option Explicit
Option Private Module

' What is never written, an address a line: formulas, and a table from its total row down.
Public Function FixedCells(ByVal sheet As Object) As String
    Dim place As Long, found As String, total As Object
    found = FormulasIn(sheet.UsedRange)
    For place = 1 To Tally(sheet, "tables")
        If sheet.ListObjects.Item(place).ShowTotals Then
            Set total = sheet.ListObjects.Item(place).TotalsRowRange
            found = found & total.Resize(sheet.Rows.Count - total.Row + 1).Address & vbLf
        End If
    Next place
    FixedCells = found
End Function

' The number format of each cell that a step names, a line each.
Public Function FormatsOf(ByVal sheet As Worksheet, fields() As String) As String
    Dim place As Long, found As String
    For place = 1 To UBound(fields)
        found = found & "=" & FormatOf(sheet.Range(fields(place))) & vbLf
    Next place
    FormatsOf = found
End Function

' A figure starts with n and a text with s. An empty code leaves the cell's format as it is.
Public Sub EnterValue(ByVal target As Range, ByVal coded As String, ByVal code As String)
    If code <> "" Then target.NumberFormat = code
    Select Case Left$(coded, 1)
        Case "n": target.Value = Val(Mid$(coded, 2))
        Case "s": target.Value = "'" & Unescaped(Mid$(coded, 2))
        Case Else: target.MergeArea.ClearContents
    End Select
End Sub

Private Function FormulasIn(ByVal block As Range) As String
    Dim answer As Variant
    answer = block.HasFormula
    If IsNull(answer) Then
        FormulasIn = FormulasIn(Half(block, True)) & FormulasIn(Half(block, False))
    ElseIf answer Then
        FormulasIn = block.Address & vbLf
    End If
End Function
