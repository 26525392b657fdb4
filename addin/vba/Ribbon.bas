Attribute VB_Name = "Ribbon"
' What the ribbon tab runs. Only the add-in has this module.
Option Explicit

Public Sub VendorPlanRibbonOptimize(control As Object)
    VendorPlanOptimize
End Sub

Public Sub VendorPlanRibbonCheck(control As Object)
    VendorPlanCheck
End Sub

Public Sub VendorPlanRibbonTemplate(control As Object)
    OpenCopy "Template.xlsx"
End Sub

Public Sub VendorPlanRibbonExample(control As Object)
    OpenCopy "Example.xlsx"
End Sub

Public Sub VendorPlanRibbonHelp(control As Object)
    Tell "1. Click New template, or Example to see one filled in." & vbLf & _
        "2. Fill in Vendors, Materials and Quotes. Add Products and BOM if you make things " & _
        "from the materials. The Start sheet explains each one." & vbLf & _
        "3. Check data lists what needs mending on the Issues sheet." & vbLf & _
        "4. Optimize writes the plan and shows Summary. It stops at the Time limit on Settings." & _
        vbLf & vbLf & _
        "Worksheet functions (Windows only) are under Insert Function, category VendorPlan." & _
        vbLf & vbLf & "If a button does nothing, run this in a terminal: python -m addin doctor"
End Sub

Private Sub OpenCopy(ByVal fileName As String)
    If IsFile(InstalledFile(fileName)) Then
        Workbooks.Add InstalledFile(fileName)
    Else
        Tell NOT_INSTALLED
    End If
End Sub
