#include "ui/model/content/numbers.h"

#include <QLocale>

#include <algorithm>
#include <cmath>

namespace veloscope {
namespace {

QString powerOfTen(int exponent) {
    const QString raisedDigits = QStringLiteral("⁰¹²³⁴⁵⁶⁷⁸⁹");
    QString text = exponent < 0 ? QStringLiteral("10⁻") : QStringLiteral("10");
    for (const QChar digit : QString::number(std::abs(exponent))) {
        text += raisedDigits[digit.digitValue()];
    }
    return text;
}

/// Trailing zeros stay, so that a column of them lines up.
QString intervalPart(double value, int moreDecimals) {
    const double size = std::abs(value);
    if (size != 0 && (size < 0.001 || size >= 1e5)) {
        return formatNumber(value, 2 + moreDecimals);
    }
    return withDecimals(value, (size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 3) + moreDecimals);
}

} // namespace

QString withDecimals(double value, int decimals) {
    return QLocale(QLocale::English).toString(value, 'f', std::max(decimals, 0)).replace('-', QChar(0x2212));
}

int decadeOf(double value) { return static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-9)); }

QString formatNumber(double value, int digits) {
    if (!std::isfinite(value)) {
        return QStringLiteral("none");
    }
    if (value == 0) {
        return QStringLiteral("0");
    }
    const double rounded = QString::number(value, 'e', digits - 1).toDouble();
    const int decade = decadeOf(rounded);
    if (decade < -3 || decade > 5) {
        const QString mantissa = formatNumber(rounded / std::pow(10.0, decade), digits);
        return (mantissa == "1" ? QString() : mantissa + QChar(0xd7)) + powerOfTen(decade);
    }
    QString text = withDecimals(rounded, digits - 1 - decade);
    while (text.contains('.') && (text.endsWith('0') || text.endsWith('.'))) {
        text.chop(1);
    }
    return text;
}

QString formatInterval(const Interval& interval) {
    if (!interval.determined()) {
        return QStringLiteral("not determined");
    }
    const QString value = intervalPart(interval.value, 0);
    const int more = value == intervalPart(interval.low, 0) || value == intervalPart(interval.high, 0) ? 1 : 0;
    // A dash would read as a minus beside a negative number.
    return intervalPart(interval.value, more) + " (" + intervalPart(interval.low, more) +
           (interval.low < 0 ? " to " : "–") + intervalPart(interval.high, more) + ')';
}

} // namespace veloscope
