Attribute VB_Name = "Tasks"
' What Python asks Excel to do for it. VBA is the same on Windows and on a Mac, and spells number
' formats in English, where COM and AppleScript use the user's language.
' A request or a reply is lines of tab-separated fields, closed by a line that says "end".
Option Explicit
Option Private Module

Private Const VERSION_OF_TASKS As String = "3"
Private Const ANOTHER_VERSION As String = "This file is from another version of VendorPlan."
Private Const LOCKED_SHEET As String = "It is protected. Use Review > Unprotect Sheet."

Public Function VendorPlanTask(ByVal bookName As String, ByVal sheetName As String, _
        ByVal request As String) As String
    Dim sheet As Worksheet, steps() As String, fields() As String
    Dim place As Long, reply As String

    ' An error that is not caught here would open the VBA debugger.
    IgnoreEscape
    On Error GoTo Failed
    If sheetName <> "" Then Set sheet = Workbooks(bookName).Worksheets(sheetName)
    steps = Split(request, vbLf)
    If steps(UBound(steps)) <> "end" Then Err.Raise 5, , "The request was cut short."
    For place = 0 To UBound(steps) - 1
        fields = Split(steps(place), vbTab)
        Select Case fields(0)
            Case "version": If fields(1) <> VERSION_OF_TASKS Then Err.Raise 5, , ANOTHER_VERSION
            Case "values": reply = Listed(sheet.Range(fields(1)))
            Case "additions": reply = AddedTo(sheet)
            Case "pivots": reply = PivotSources(Workbooks(bookName))
            Case "seal": Seal sheet
            Case "fixed": reply = FixedCells(sheet)
            Case "formats": reply = FormatsOf(sheet, fields)
            Case "enter": EnterValue sheet.Range(fields(1)), fields(2), Unescaped(fields(3))
            Case "pick": reply = Picked(CLng(fields(1)), Unescaped(fields(2)))
            Case "tell": Tell Unescaped(fields(1))
            Case "survey": reply = Surveyed(Filled(sheet.UsedRange))
            Case "unprotected": If sheet.ProtectContents Then Err.Raise 5, , LOCKED_SHEET
            Case "reset": ResetSheet sheet
            Case "font": sheet.Range(fields(1)).Font.Name = fields(2)
            Case "style": StyleAreas sheet, fields
            Case "merge": sheet.Range(fields(1)).Merge
            Case "width": sheet.Range(fields(1)).EntireColumn.ColumnWidth = Val(fields(2))
            Case "height": sheet.Range(fields(1)).EntireRow.RowHeight = Val(fields(2))
            Case "link": AddLink sheet, fields(1), fields(2)
            Case "choices": OfferChoices sheet.Range(fields(1)), Unescaped(fields(2))
            Case "filter": sheet.Range(fields(1)).AutoFilter
            Case "tab": ColourTab sheet, fields(1)
            Case "view": SetView sheet, CLng(fields(1)), CLng(fields(2))
            Case "print": SetPrinting sheet, CLng(fields(1)), fields(2) = "1"
            Case "labels": LabelBars sheet, CLng(fields(1)), Unescaped(fields(2))
            Case Else: Err.Raise 5, , ANOTHER_VERSION
        End Select
    Next place
    VendorPlanTask = reply & "end"
    Exit Function

Failed:
    VendorPlanTask = Err.Description
End Function

Private Sub ResetSheet(ByVal sheet As Worksheet)
    sheet.Visible = xlSheetVisible
    ' Writing to filtered rows puts values in the wrong cells.
    If sheet.AutoFilterMode Then sheet.AutoFilterMode = False
    With sheet.UsedRange
        .EntireRow.Hidden = False
        .EntireColumn.Hidden = False
        .UnMerge
        .Clear
        .EntireRow.AutoFit
    End With
End Sub

Private Sub AddLink(ByVal sheet As Worksheet, ByVal anchorCell As String, ByVal target As String)
    On Error GoTo NeedsAddress
    sheet.Hyperlinks.Add sheet.Range(anchorCell), "", target
    Exit Sub

NeedsAddress:
    ' LibreOffice refuses the empty address that Excel documents.
    sheet.Hyperlinks.Add sheet.Range(anchorCell), "#" & target
End Sub

Private Sub StyleAreas(ByVal sheet As Worksheet, fields() As String)
    Dim oneArea As Variant
    On Error GoTo OneByOne
    ApplyStyle sheet.Range(fields(1)), fields
    Exit Sub

OneByOne:
    ' LibreOffice refuses a range of several areas.
    For Each oneArea In Split(fields(1), ",")
        ApplyStyle sheet.Range(oneArea), fields
    Next oneArea
End Sub

Private Sub ApplyStyle(ByVal target As Range, fields() As String)
    With target
        .NumberFormat = Unescaped(fields(2))
        .HorizontalAlignment = IIf(fields(3) = "right", xlRight, xlLeft)
        .VerticalAlignment = xlCenter
        .IndentLevel = CInt(fields(4))
        .WrapText = (fields(5) = "1")
        .Font.Bold = (fields(6) = "1")
        .Font.Underline = IIf(fields(7) = "1", xlUnderlineStyleSingle, xlUnderlineStyleNone)
        .Font.Size = Val(fields(8))
        .Font.Color = Colour(fields(9))
    End With
    If fields(10) <> "" Then target.Interior.Color = Colour(fields(10))
    If fields(11) <> "" Then
        DrawLine target.Borders(xlEdgeBottom), fields(11)
        If target.Rows.Count > 1 Then DrawLine target.Borders(xlInsideHorizontal), fields(11)
    End If
End Sub

Private Sub DrawLine(ByVal edge As Object, ByVal rrggbb As String)
    edge.LineStyle = xlContinuous
    edge.Weight = xlThin
    edge.Color = Colour(rrggbb)
End Sub

Private Function Colour(ByVal rrggbb As String) As Long
    Colour = RGB(CLng("&H" & Left$(rrggbb, 2)), CLng("&H" & Mid$(rrggbb, 3, 2)), _
        CLng("&H" & Right$(rrggbb, 2)))
End Function

' The rest are niceties, and none may cost the buyer the plan: panes cannot be frozen in
' Page Layout view, for one, and page setup fails without a printer.

' A drop-down that also takes what is typed. Its source is a formula.
Private Sub OfferChoices(ByVal target As Object, ByVal source As String)
    On Error Resume Next
    With target.Validation
        .Delete
        .Add 3, 3, 1, source  ' xlValidateList, xlValidAlertInformation, xlBetween
        .ShowError = False
    End With
End Sub

Private Sub ColourTab(ByVal sheet As Worksheet, ByVal rrggbb As String)
    On Error Resume Next
    sheet.Tab.Color = Colour(rrggbb)
End Sub

Private Sub SetView(ByVal sheet As Worksheet, ByVal frozenRows As Long, ByVal frozenColumns As Long)
    sheet.Parent.Activate
    sheet.Select
    On Error Resume Next
    With ActiveWindow
        .DisplayGridlines = False
        .FreezePanes = False
        .ScrollRow = 1
        .ScrollColumn = 1
        If frozenRows > 0 Then
            sheet.Cells(frozenRows + 1, frozenColumns + 1).Select
            .FreezePanes = True
        End If
    End With
    sheet.Range("A1").Select
End Sub

Private Sub SetPrinting(ByVal sheet As Worksheet, ByVal headingRow As Long, ByVal wide As Boolean)
    Dim facing As Long, titles As String
    facing = IIf(wide, xlLandscape, xlPortrait)
    If headingRow > 0 Then titles = "$" & headingRow & ":$" & headingRow
    On Error Resume Next
    ' Each change waits for the printer driver, so only what differs is set.
    With sheet.PageSetup
        If .Orientation <> facing Then .Orientation = facing
        If .Zoom <> False Then
            .Zoom = False
            .FitToPagesWide = 1
            .FitToPagesTall = False
        End If
        If .PrintTitleRows <> titles Then .PrintTitleRows = titles
    End With
End Sub

Private Sub LabelBars(ByVal sheet As Worksheet, ByVal position As Long, ByVal code As String)
    Dim drawn As Object
    On Error Resume Next
    Set drawn = sheet.ChartObjects(position).Chart
    drawn.ChartTitle.Font.Size = 12
    drawn.ChartGroups(1).GapWidth = 50
    drawn.Axes(xlValue).HasMajorGridlines = False
    drawn.Axes(xlValue).TickLabelPosition = xlNone
    drawn.Axes(xlCategory).TickLabelPosition = xlLow
    drawn.Axes(xlCategory).TickLabelSpacing = 1
    drawn.SeriesCollection(1).HasDataLabels = True
    drawn.SeriesCollection(1).DataLabels.NumberFormat = code
End Sub
