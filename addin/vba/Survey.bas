Attribute VB_Name = "Survey"
' What a sheet's values do not tell: where they end, their number formats and merged cells.
Option Explicit
Option Private Module

Private found As Collection

Public Function Surveyed(ByVal block As Range) As String
    Dim entries() As String, entry As Variant, place As Long
    Set found = New Collection
    found.Add "extent" & vbTab & block.Address
    If CountsFrom1904(block.Worksheet.Parent) Then found.Add "1904"
    If IsHidden(block.Worksheet) Then found.Add "hidden"
    FindFormats block
    FindMerges block
    ReDim entries(0 To found.Count - 1)
    For Each entry In found
        entries(place) = entry
        place = place + 1
    Next entry
    Surveyed = Join(entries, vbLf) & vbLf
End Function

' The values of a block, a line each, for a Mac. A line starts with a letter for its type.
Public Function Listed(ByVal block As Range) As String
    Dim held As Variant, entries() As String, tall As Long, wide As Long, place As Long
    held = block.Value2
    If Not IsArray(held) Then
        Listed = Spelled(held) & vbLf
        Exit Function
    End If
    tall = block.Rows.Count
    wide = block.Columns.Count
    ReDim entries(0 To tall * wide - 1)
    For place = 0 To tall * wide - 1
        entries(place) = Spelled(held(place \ wide + 1, place Mod wide + 1))
    Next place
    Listed = Join(entries, vbLf) & vbLf
End Function

Private Function Spelled(ByVal held As Variant) As String
    Select Case VarType(held)
        Case vbEmpty
            Spelled = "s"
        Case vbError
            Spelled = "e" & Right$(CStr(held), 4)
        Case vbBoolean
            Spelled = IIf(held, "b1", "b0")
        Case vbString
            Spelled = "s" & Replace(Replace(Replace(held, "~", "~007E"), vbLf, "~000A"), vbCr, "~000D")
        Case Else
            ' Str has a point in every language, but only 15 digits, so the rest follows it.
            Spelled = "n" & Str$(held) & " " & Str$(held - Val(Str$(held)))
    End Select
End Function

' Leaves out the blank rows and columns at the end, which formatting can stretch to a million.
' CountA sees hidden and filtered rows, which Find and End skip.
Public Function Filled(ByVal block As Range) As Range
    Set Filled = Part(block, 1, 1, LastFilled(block, True), LastFilled(block, False))
End Function

Private Function LastFilled(ByVal block As Range, ByVal byRows As Boolean) As Long
    Dim low As Long, high As Long, middle As Long, rest As Range
    low = 1
    high = IIf(byRows, block.Rows.Count, block.Columns.Count)
    Do While low < high
        middle = (low + high + 1) \ 2
        If byRows Then
            Set rest = Part(block, middle, 1, high, block.Columns.Count)
        Else
            Set rest = Part(block, 1, middle, block.Rows.Count, high)
        End If
        If Application.WorksheetFunction.CountA(rest) > 0 Then low = middle Else high = middle - 1
    Loop
    LastFilled = low
End Function

Private Function CountsFrom1904(ByVal book As Object) As Boolean
    On Error Resume Next
    CountsFrom1904 = book.Date1904
End Function

Private Function IsHidden(ByVal sheet As Object) As Boolean
    On Error Resume Next
    IsHidden = (sheet.Visible = xlSheetHidden Or sheet.Visible = xlSheetVeryHidden)
End Function

Private Sub FindFormats(ByVal block As Range)
    Dim code As Variant
    If Application.WorksheetFunction.Count(block) = 0 Then Exit Sub
    code = FormatOf(block)
    If IsNull(code) Then
        FindFormats Half(block, True)
        FindFormats Half(block, False)
    ElseIf code <> "General" Then
        found.Add "format" & vbTab & block.Address & vbTab & code
    End If
End Sub

' Null where the cells differ. In NumberFormat, $ stands for the PC's own currency, so a format
' that has one is followed by a tab and its local spelling, which has the true sign.
Public Function FormatOf(ByVal block As Range) As Variant
    Dim code As Variant, spelling As Variant
    FormatOf = Null
    code = block.NumberFormat
    If IsNull(code) Then Exit Function
    spelling = ""
    If InStr(code, "$") > 0 Then spelling = LocalFormat(block)
    If IsNull(spelling) Then Exit Function
    If spelling <> "" Then spelling = vbTab & Escaped(spelling)
    FormatOf = Replace(Replace(code, vbLf, " "), vbTab, " ") & spelling
End Function

' LibreOffice has no NumberFormatLocal, and its NumberFormat has the true sign.
Private Function LocalFormat(ByVal block As Object) As Variant
    LocalFormat = block.NumberFormat
    On Error Resume Next
    LocalFormat = block.NumberFormatLocal
End Function

Private Sub FindMerges(ByVal block As Range)
    Dim merged As Variant, whole As Range
    merged = block.MergeCells
    If Not IsNull(merged) Then
        If Not merged Then Exit Sub
    End If
    If block.Rows.Count > 1 Or block.Columns.Count > 1 Then
        FindMerges Half(block, True)
        FindMerges Half(block, False)
    Else
        Set whole = block.MergeArea
        If whole.Row = block.Row And whole.Column = block.Column Then
            found.Add "merge" & vbTab & whole.Address
        End If
    End If
End Sub

' Columns are parted first, as a column mostly has one format.
Public Function Half(ByVal block As Range, ByVal first As Boolean) As Range
    Dim tall As Long, wide As Long
    tall = block.Rows.Count
    wide = block.Columns.Count
    If wide > 1 And first Then
        Set Half = Part(block, 1, 1, tall, wide \ 2)
    ElseIf wide > 1 Then
        Set Half = Part(block, 1, wide \ 2 + 1, tall, wide)
    ElseIf first Then
        Set Half = Part(block, 1, 1, tall \ 2, 1)
    Else
        Set Half = Part(block, tall \ 2 + 1, 1, tall, 1)
    End If
End Function

' Offset would jump over merged cells.
Private Function Part(ByVal block As Range, ByVal firstRow As Long, ByVal firstColumn As Long, _
        ByVal lastRow As Long, ByVal lastColumn As Long) As Range
    Set Part = block.Worksheet.Range(block.Cells(firstRow, firstColumn), block.Cells(lastRow, lastColumn))
End Function
