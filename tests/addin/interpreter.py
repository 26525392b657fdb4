"""The built VBA in pyopenvba's interpreter, with stand-ins for what would reach the system."""

import re

from pyopenvba.apps.excel import ExcelApplication

from addin.building.modules import modules

SYSTEM = """
Public CommandLines As String, Platform As String, Found As Boolean, Fails As Boolean
Public Sent As Variant, Reply As Variant
Public Sub Arrange(ByVal system As String, ByVal there As Boolean, ByVal failing As Boolean)
    Platform = system: Found = there: Fails = failing
End Sub
Public Function Started() As String
    Started = CommandLines
End Function
Public Function Attributes(ByVal filePath As String) As Long
    If Not Found Or InStr(filePath, "interpreter.txt") > 0 Then Err.Raise 53
End Function
Public Function Variable(ByVal name As String) As String
    Variable = "C:\\" & name
End Function
Public Function Server() As Object
    Set Server = New Outside
End Function
Public Sub Answer(ByVal value As Variant)
    Reply = value
End Sub
Public Function Received() As Variant
    Received = Sent
End Function
"""

OUTSIDE = """
Public Function Run(ByVal commandLine As String, ByVal style As Long, ByVal waits) As Long
    CommandLines = CommandLines & commandLine
    Application.Calculation = xlCalculationManual
    Application.ScreenUpdating = False
    Application.EnableEvents = False
    If Fails Then Err.Raise 70
End Function
Public Function CallUDF(moduleName, functionName, arguments, book, caller) As Variant
    If Fails Then Err.Raise 1000
    Sent = Array(moduleName, functionName, arguments)
    CallUDF = Reply
End Function
"""

STAND_INS = {
    'CreateObject("WScript.Shell")': "New Outside",
    "XLPy.CallUDF": "Server.CallUDF",
    "Environ(": "Variable(",
    "GetAttr(": "Attributes(",
    "Application.OperatingSystem": "Platform",
    "Application.Hwnd": "42",
    "Application.Path &": '"C:\\Office" &',
    "Application.Caller": "Empty",
    'Application.CommandBars("Standard").Controls(1).Enabled': "True",
    "Application.PathSeparator": '"\\"',
    "book.Date1904": "False",
    "Kill LOG_FILE": "",
}


def excel(path=None, *, system="Windows", there=True, fails=False, replaced=()):
    application = ExcelApplication.open(path, with_vba=False) if path else ExcelApplication()
    if not path:
        application.add_workbook()
    application.add_module(SYSTEM, name="StandIns")
    application.add_module(OUTSIDE, name="Outside", kind="class")
    for name, source in modules("C:\\Zoë\\python.exe", ribbon=True).items():
        # The interpreter allows no comment after a directive.
        source = re.sub(r"(?m)^( *#[^'\r]*)'[^\r]*", r"\1", source)
        for real, stand_in in (STAND_INS | dict(replaced)).items():
            source = source.replace(real, stand_in)
        application.add_module(source, name=name)
    application.run("Arrange", system, there, fails)
    return application
