"""As much of Excel's COM object model as xlwings uses in a click, over LibreOffice's UNO.

Capitalised members are Excel's. The others are for the tests.
"""

from types import SimpleNamespace

import uno

POINTS = 72 / 2540  # in a hundredth of a millimetre
ERRORS = {532: 2007, 32767: 2042, 525: 2029, 503: 2036, 524: 2023}
MODULES = {
    "VendorPlanTask": "Tasks",
    "Setting": "xlwings",
    "ChangeSetting": "xlwings",
}
XL_BAR_CLUSTERED, XL_COLUMNS = 57, 2


def struct(kind, **fields):
    return uno.createUnoStruct(f"com.sun.star.{kind}", **fields)


def options(**values):
    return tuple(struct("beans.PropertyValue", Name=k, Value=v) for k, v in values.items())


class Collection:
    def __init__(self, members, named=None, **methods):
        self._members = members
        self._named = named or (lambda name: next(each for each in self if each.Name == name))
        vars(self).update(methods)

    def __iter__(self):
        return iter(self._members())

    def __call__(self, key=None):
        if isinstance(key, int):
            return self._members()[key - 1]
        return self if key is None else self._named(key)

    Item = __call__
    Count = property(lambda self: len(self._members()))


def shared(name):
    """A setting that LibreOffice's own VBA keeps, so that macros and Python see the same one."""
    return property(
        lambda self: self._host().run("Setting", name),
        lambda self, value: self._host().run("ChangeSetting", name, value),
    )


class Application:
    Hwnd = 1
    Calculation, EnableEvents = shared("Calculation"), shared("EnableEvents")
    ScreenUpdating, StatusBar = shared("ScreenUpdating"), shared("StatusBar")

    def __init__(self, context):
        self.desktop = context.getValueByName("/singletons/com.sun.star.frame.theDesktop")
        self.Workbooks = Collection(self._books)

    def _books(self):
        return [Workbook(self, document) for document in self.desktop.Components if document.URL]

    def _host(self):
        return next(book for book in self._books() if not book.Name.endswith(".xlsx"))

    def Calculate(self):
        for book in self._books():
            book.document.calculateAll()

    def Run(self, macro, *arguments):
        book, _, name = macro.rpartition("!")
        return self.Workbooks(book[1:-1].replace("''", "'")).run(name, *arguments)

    def open(self, url):
        without_asking = options(MacroExecutionMode=4)
        if url.endswith(".xlam"):  # which LibreOffice does not recognise by itself
            without_asking += options(FilterName="Calc MS Excel 2007 VBA XML")
        return Workbook(self, self.desktop.loadComponentFromURL(url, "_blank", 0, without_asking))


class Workbook:
    def __init__(self, application, document):
        self.Application, self.document = application, document
        self.Name = uno.fileUrlToSystemPath(document.URL).rpartition("/")[2]
        self.Worksheets = Collection(self._sheets, self._sheet, Add=self._add)

    def _sheets(self):
        return [Worksheet(self, sheet) for sheet in self.document.Sheets]

    def _sheet(self, name):
        return Worksheet(self, self.document.Sheets.getByName(name))

    def _add(self, Before):
        self.document.Sheets.insertNewByName("New sheet", Before.Index - 1)
        return self.Worksheets("New sheet")

    def run(self, name, *arguments):
        path = f"VBAProject.{MODULES.get(name, 'Ribbon')}.{name}?language=Basic&location=document"
        return self._invoke(f"vnd.sun.star.script:{path}", arguments)

    def _invoke(self, url, arguments=()):
        return self.document.ScriptProvider.getScript(url).invoke(arguments, (), ())[0]

    def press(self, label):
        """Run the macro that LibreOffice has bound to a button."""
        form = self.document.Sheets[0].DrawPage.Forms[0]
        place = [control.Label for control in form].index(label)
        self._invoke(form.getScriptEvents(place)[0].ScriptCode)

    def export(self, url, kind):
        self.document.storeToURL(url, options(FilterName=kind))


class Worksheet:
    def __init__(self, book, sheet):
        self.Parent, self.sheet = book, sheet
        self.ChartObjects = Collection(self._charts, Add=self._add_chart)

    Name = property(lambda self: self.sheet.Name, lambda self, name: self.sheet.setName(name))
    Index = property(lambda self: self.sheet.RangeAddress.Sheet + 1)

    def Range(self, address):
        return Range(self, self.sheet.getCellRangeByName(address))

    def Move(self, Before):
        self.Parent.document.Sheets.moveByName(self.Name, Before.Index - 1)

    def Activate(self):
        self.Parent.document.CurrentController.setActiveSheet(self.sheet)

    def _charts(self):
        return [Chart(self.sheet, name) for name in self.sheet.Charts.ElementNames]

    def _add_chart(self, *box):
        sides = zip(("X", "Y", "Width", "Height"), box, strict=True)
        frame = struct("awt.Rectangle", **{side: round(size / POINTS) for side, size in sides})
        name = f"{self.Name} {self.ChartObjects.Count + 1}"
        # A chart that starts with no data never gets a diagram.
        start = self.Range("A1:B2").cells.RangeAddress
        self.sheet.Charts.addNewByName(name, frame, (start,), True, True)
        return Chart(self.sheet, name)


class Range:
    def __init__(self, sheet, cells):
        self.Worksheet, self.cells, place = sheet, cells, cells.RangeAddress
        self.Row, self.Column = place.StartRow + 1, place.StartColumn + 1
        self.Rows = SimpleNamespace(Count=place.EndRow - place.StartRow + 1)
        self.Columns = SimpleNamespace(Count=place.EndColumn - place.StartColumn + 1)

    Left = property(lambda self: self.cells.Position.X * POINTS)
    Top = property(lambda self: self.cells.Position.Y * POINTS)
    Width = property(lambda self: self.cells.Size.Width * POINTS)
    Height = property(lambda self: self.cells.Size.Height * POINTS)

    @property
    def Value2(self):
        rows = [
            [self._error(r, c) if cell is None else None if cell == "" else cell for c, cell in row]
            for r, row in enumerate(map(enumerate, self.cells.DataArray))
        ]
        return rows[0][0] if self.Rows.Count == self.Columns.Count == 1 else rows

    def _error(self, row, column):
        return -2146828288 + ERRORS.get(self.cells.getCellByPosition(column, row).getError(), 2015)

    def _type_in(self, values):
        """Like Excel, this takes a text as typed: 007 becomes 7, and =A1 a formula."""
        rows = values if isinstance(values, list) else [[values]]
        self.cells.setFormulaArray(tuple(tuple(map(str, row)) for row in rows))

    Value = property(fset=_type_in)


class Chart:
    """Both the ChartObject and its Chart."""

    def __init__(self, sheet, name):
        self.Name, self._sheet, self._chart = name, sheet, sheet.Charts.getByName(name)
        self.Chart, self.drawn = self, self._chart.EmbeddedObject
        self._oleobj_ = SimpleNamespace(GetIDsOfNames=lambda *_: 0, Invoke=lambda *_: True)
        self.SeriesCollection = Collection(self._series)

    def Delete(self):
        self._sheet.Charts.removeByName(self.Name)

    def SetSourceData(self, source, plot_by):
        assert plot_by == XL_COLUMNS
        self._chart.setRanges((source.cells.RangeAddress,))

    def _set_type(self, kind):
        assert kind == XL_BAR_CLUSTERED
        self.drawn.Diagram.Vertical = True

    ChartType = property(fset=_set_type)
    HasTitle = property(fset=lambda self, shown: setattr(self.drawn, "HasMainTitle", shown))
    HasLegend = property(fset=lambda self, shown: setattr(self.drawn, "HasLegend", shown))
    ChartTitle = property(lambda self: Renamed(self.drawn.Title, Text="String"))

    def Axes(self, kind, group):
        axis = self.drawn.Diagram.XAxis if kind == 1 else self.drawn.Diagram.YAxis
        return Renamed(axis, ReversePlotOrder="ReverseDirection", MinimumScale="Min")

    def _series(self):
        count = len(self.drawn.Data.ColumnDescriptions)
        return [Series(self.drawn.Diagram.getDataRowProperties(n)) for n in range(count)]


class Renamed:
    def __init__(self, target, **names):
        vars(self).update(target=target, names=names)

    def __setattr__(self, name, value):
        setattr(self.target, self.names[name], value)


class Series:
    def __init__(self, series):
        self.Format = self.Fill = self.ForeColor = self
        self._series = series

    def Solid(self):
        pass

    def _paint(self, bgr):
        self._series.FillColor = int.from_bytes(bgr.to_bytes(3, "little"), "big")

    RGB = property(fset=_paint)
