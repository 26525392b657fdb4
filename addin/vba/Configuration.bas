Attribute VB_Name = "Configuration"
' Which Python runs. Only the user's own folder has a say: were a sheet or a file beside the
' workbook to choose, then a workbook from a vendor could choose what runs.
Option Explicit
Option Private Module

Public Const NOT_INSTALLED As String = "VendorPlan is not set up for this user, or its Python " & _
    "has moved. In a terminal, run: python -m addin install"

' xlwings starts a program only while this is set, so no cell formula can make it start one.
Public Launching As Boolean

Public Sub Tell(ByVal message As String)
    MsgBox message, vbInformation, "VendorPlan"
End Sub

Public Function OnMac() As Boolean
    OnMac = InStr(Application.OperatingSystem, "Mac") > 0
End Function

Public Function InstalledFile(ByVal fileName As String) As String
    Dim home As String, slash As String
    ' On a Mac, HOME is Excel's sandbox, which it can read without asking.
    If OnMac() Then home = Environ("HOME") Else home = Environ("USERPROFILE")
    slash = Application.PathSeparator
    InstalledFile = home & slash & ".vendorplan" & slash & fileName
End Function

Public Function IsFile(ByVal filePath As String) As Boolean
    On Error Resume Next
    IsFile = (GetAttr(filePath) And vbDirectory) = 0
End Function

Public Function PythonPathname() As String
    Dim handle As Integer, recorded As String
    recorded = "{builder}"
    If IsFile(InstalledFile("interpreter.txt")) Then
        handle = FreeFile
        Open InstalledFile("interpreter.txt") For Input As #handle
        If Not EOF(handle) Then Line Input #handle, recorded
        Close #handle
    End If
    PythonPathname = Unescaped(recorded)
End Function

Public Function PythonIsThere() As Boolean
    ' A Mac's sandbox hides the interpreter from Excel, and only install adds xlwings' script.
    If OnMac() Then
        PythonIsThere = IsFile(InstalledFile("interpreter.txt"))
    Else
        PythonIsThere = IsFile(PythonPathname())
    End If
End Function

' Stands in for the function of the same name in xlwings' module.
Public Function GetConfig(ByVal configKey As String, Optional ByVal fallback As Variant = "") As Variant
    Select Case configKey
        Case "INTERPRETER_WIN", "INTERPRETER_MAC"
            GetConfig = PythonPathname()
        Case "ADD_WORKBOOK_TO_PYTHONPATH"
            GetConfig = "false"
        Case Else
            GetConfig = fallback
    End Select
End Function

Public Function ShellQuoted(ByVal word As String) As String
    ShellQuoted = "'" & Replace(word, "'", "'\''") & "'"
End Function

' Writes all but letters and digits as ~ and four hex digits, which no shell or code page alters.
Public Function Escaped(ByVal plain As String) As String
    Dim place As Long, code As Long, result As String
    For place = 1 To Len(plain)
        code = AscW(Mid$(plain, place, 1))
        If code < 0 Then code = code + 65536
        Select Case code
            Case 48 To 57, 65 To 90, 97 To 122
                result = result & Chr$(code)
            Case Else
                result = result & "~" & Right$("000" & Hex$(code), 4)
        End Select
    Next place
    Escaped = result
End Function

Public Function Unescaped(ByVal coded As String) As String
    Dim pieces() As String, place As Long
    pieces = Split(coded, "~")
    For place = 1 To UBound(pieces)
        pieces(place) = ChrW(CLng("&H" & Left$(pieces(place), 4))) & Mid$(pieces(place), 5)
    Next place
    Unescaped = Join(pieces, "")
End Function
