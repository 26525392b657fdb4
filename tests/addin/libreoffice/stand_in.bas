Attribute VB_Name = "xlwings"
' Takes the place of xlwings' module, which LibreOffice cannot compile.
Option Explicit

Public Function RunPython(PythonCommand As String)
    If Not Launching Then Exit Function
    Shell """" & GetConfig("INTERPRETER_WIN") & """", 0, _
        "-m tests.addin.libreoffice.clicked " & Escaped(PythonCommand)
End Function

Public Function XLPy()
    Err.Raise 5
End Function

' Python cannot use LibreOffice's Application object directly.
Public Function Setting(ByVal name As String) As Variant
    Setting = CallByName(Application, name, vbGet)
End Function

Public Sub ChangeSetting(ByVal name As String, ByVal value As Variant)
    CallByName Application, name, vbLet, value
End Sub
