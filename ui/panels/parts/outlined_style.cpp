#include "ui/panels/parts/outlined_style.h"

#include "ui/scenes/parts/tints.h"

#include <QPainter>
#include <QProxyStyle>
#include <QStyleOption>

namespace veloscope {
namespace {

class OutlinedStyle : public QProxyStyle {
public:
    OutlinedStyle() : QProxyStyle("Fusion") {}

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override {
        if (const auto* header = qstyleoption_cast<const QStyleOptionHeader*>(option);
            header != nullptr && element == PE_IndicatorHeaderArrow) {
            // Qt's SortUp marks a descending column.
            QProxyStyle::drawPrimitive(header->sortIndicator == QStyleOptionHeader::SortUp ? PE_IndicatorArrowDown
                                                                                           : PE_IndicatorArrowUp,
                                       option, painter, widget);
            return;
        }
        QProxyStyle::drawPrimitive(element, option, painter, widget);
        if (element == PE_IndicatorCheckBox || element == PE_FrameLineEdit) {
            outline(*option, *painter, element == PE_IndicatorCheckBox ? 0.5 : 0.24);
        }
    }

    void drawComplexControl(ComplexControl control, const QStyleOptionComplex* option, QPainter* painter,
                            const QWidget* widget) const override {
        QProxyStyle::drawComplexControl(control, option, painter, widget);
        if (control == CC_SpinBox) {
            outline(*option, *painter, 0.24);
        }
    }

private:
    /// Fusion's edge is a darker shade of the window, which a dark window has no room for.
    static void outline(const QStyleOption& option, QPainter& painter, double strength) {
        const QPalette& palette = option.palette;
        painter.save();
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(option.state.testFlag(State_HasFocus)
                           ? palette.highlight().color()
                           : mixed(palette.window().color(), palette.text().color(), strength));
        painter.setBrush(Qt::NoBrush);
        painter.drawRoundedRect(QRectF(option.rect).adjusted(0.5, 0.5, -0.5, -0.5), 2, 2);
        painter.restore();
    }
};

} // namespace

QStyle* newOutlinedStyle() { return new OutlinedStyle; }

} // namespace veloscope
